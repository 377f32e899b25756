import type { Bytes } from '../base/bytes';
import { Encoding } from '../base/encoding';
import { parseInteger } from '../base/strings';
import type { ByteString } from '../base/types';
import type { Config } from '../config/config';
import { isPlain } from '../config/layers';
import { choosePainter, type Painter } from './color';
import type { Host } from './host';
import type { Output } from './output';

const DEFAULT_COLUMNS = 80;
const PROGRESS_INTERVAL_MS = 50;

/** One configuration's view of the user: what to show, and how. */
export class Ui {
  readonly isDebug: boolean;
  isVerbose: boolean;
  isQuiet: boolean;
  readonly painter: Painter | undefined;

  constructor(
    readonly host: Host,
    readonly output: Output,
    readonly config: Config,
    readonly encoding = new Encoding(),
  ) {
    const [debug, verbose, quiet] = ['debug', 'verbose', 'quiet'].map((name) => config.boolean('ui', name) ?? false);
    this.isDebug = debug!;
    this.isVerbose = debug! || (verbose! && !quiet);
    this.isQuiet = !debug && quiet! && !verbose;
    this.painter = choosePainter(
      config,
      this.isFormatted && host.env.TERM !== 'dumb',
      this.isPlain('color'),
      (message) => output.write('stderr', message),
      host,
    );
    encoding.fallback = config.get('ui', 'fallbackencoding') ?? encoding.fallback;
  }

  isPlain(feature?: string): boolean {
    return isPlain(this.host.env, feature);
  }

  /** Whether a person, not a program, reads the output. */
  get isFormatted(): boolean {
    return !this.isPlain() && (this.config.boolean('ui', 'formatted') ?? this.host.terminalColumns !== undefined);
  }

  get columns(): number {
    return parseInteger(this.host.env.COLUMNS ?? '') ?? this.host.terminalColumns ?? DEFAULT_COLUMNS;
  }

  /** For text that goes into a file. */
  withoutColor(): Ui {
    return Object.assign(new Ui(this.host, this.output, this.config, this.encoding), { painter: undefined });
  }

  label(text: ByteString, labels: string): ByteString {
    return this.painter ? this.painter(text, labels) : text;
  }

  write(text: ByteString, labels = ''): void {
    this.output.write('stdout', this.label(text, labels));
  }

  writeBytes(data: Bytes): void {
    this.output.write('stdout', data);
  }

  /** Shown unless quiet. */
  status(text: ByteString, labels = ''): void {
    if (!this.isQuiet) this.write(text, `${labels} ui.status`);
  }

  /** Shown if verbose. */
  note(text: ByteString): void {
    if (this.isVerbose) this.write(text, 'ui.note');
  }

  /** Does some work without its status messages. */
  async quietly<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    const { isQuiet, isVerbose } = this;
    [this.isQuiet, this.isVerbose] = [true, false];
    try {
      return await work();
    } finally {
      [this.isQuiet, this.isVerbose] = [isQuiet, isVerbose];
    }
  }

  warn(text: ByteString): void {
    this.output.write('stderr', this.label(text, 'ui.warning'));
  }

  error(text: ByteString): void {
    this.output.write('stderr', this.label(text, 'ui.error'));
  }

  /** Goes through the items, and tells the host how far it is. */
  *track<Item>(topic: string, unit: string, items: Iterable<Item>, total?: number): Generator<Item> {
    const isShown = !this.isQuiet && !this.isPlain('progress') && !this.config.boolean('progress', 'disable');
    if (!isShown || !this.host.showProgress) return yield* items;
    let [done, shownAt] = [0, -Infinity];
    try {
      for (const item of items) {
        if (performance.now() - shownAt >= PROGRESS_INTERVAL_MS) {
          shownAt = performance.now();
          this.output.flush();
          this.host.showProgress({
            topic,
            unit,
            done,
            total: total ?? (Array.isArray(items) ? items.length : undefined),
          });
        }
        yield item;
        done++;
      }
    } finally {
      this.host.showProgress(undefined);
    }
  }
}
