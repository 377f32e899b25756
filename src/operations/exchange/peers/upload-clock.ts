/** Decides when a request has timed out. A server is silent during an upload, so that time must not count. */

/** Where progress cannot be seen, each this many bytes add one time limit. */
const SLOWEST_PACE = 64 << 10;
/** The buffers of systems and proxies may take half of this at once, so a smaller upload's progress means little. */
const SMALLEST_WATCHED = 16 << 20;

export class UploadClock {
  private readonly started = performance.now();
  private movedAt = this.started;
  private sent = 0;

  constructor(
    private readonly size: number,
    private readonly limitMs: number,
    /** Missing where the host cannot tell. */
    private readonly bytesSent?: () => number,
  ) {}

  /** Each call samples the progress, so it must be called often. */
  isOverdue(): boolean {
    const { size, limitMs, started } = this;
    const now = performance.now();
    if (!this.bytesSent || size < SMALLEST_WATCHED) return now > started + limitMs * (1 + size / SLOWEST_PACE);
    if (this.bytesSent() > this.sent) {
      this.sent = this.bytesSent();
      this.movedAt = now;
    }
    // What is still in the buffers takes no longer than the rest did.
    const draining = this.sent < size ? 0 : this.movedAt - started;
    return now > this.movedAt + draining + limitMs;
  }
}
