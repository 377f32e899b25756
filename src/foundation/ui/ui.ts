import type { Bytes } from '../base/bytes';
import { Encoding } from '../base/encoding';
import { HgError } from '../base/errors';
import { parseInteger } from '../base/strings';
import type { ByteString } from '../base/types';
import type { Config } from '../config/config';
import { isPlain } from '../config/layers';
import { choosePainter, type Painter } from './color';
import type { Helper, Host, OutputStream } from './host';
import type { Output } from './output';
import { nameOfItem, progressReporter } from './progress';

const DEFAULT_COLUMNS = 80;

function messageStreamOf(config: Config): OutputStream {
  const destination = config.value('ui.message-output');
  if (destination === 'stderr') return 'stderr';
  // `channel` is for a command server, and elsewhere means the usual streams.
  if (destination === 'stdio' || destination === 'channel') return 'stdout';
  throw new HgError('ABORT', `invalid ui.message-output destination: ${destination}`);
}

/** One configuration's view of the user: what to show, and how. */
export class Ui {
  readonly isDebug: boolean;
  isVerbose: boolean;
  isQuiet: boolean;
  readonly painter: Painter | undefined;
  private readonly messageStream: OutputStream;

  constructor(
    readonly host: Host,
    readonly output: Output,
    readonly config: Config,
    readonly encoding = new Encoding(),
  ) {
    const verbose = config.value('ui.verbose');
    const quiet = config.value('ui.quiet');
    this.isDebug = config.value('ui.debug');
    this.isVerbose = this.isDebug || (verbose && !quiet);
    this.isQuiet = !this.isDebug && quiet && !verbose;
    this.messageStream = messageStreamOf(config);
    this.painter = choosePainter(
      config,
      this.isFormatted && host.env.TERM !== 'dumb',
      this.isPlain('color'),
      (message) => output.write('stderr', message),
      host,
    );
    encoding.fallback = config.value('ui.fallbackencoding');
  }

  isPlain(feature?: string): boolean {
    return isPlain(this.host.env, feature);
  }

  /** Whether a person, not a program, reads the output. */
  get isFormatted(): boolean {
    return !this.isPlain() && (this.config.value('ui.formatted') ?? this.host.terminalColumns !== undefined);
  }

  get columns(): number {
    return parseInteger(this.host.env.COLUMNS ?? '') ?? this.host.terminalColumns ?? DEFAULT_COLUMNS;
  }

  /** For text that goes into a file. */
  withoutColor(): Ui {
    // Constructing one would repeat the warnings about colours.
    return Object.assign(Object.create(Ui.prototype) as Ui, this, { painter: undefined });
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

  /** For the person at the terminal, and not part of the command's result. */
  message(text: ByteString, labels = ''): void {
    this.output.write(this.messageStream, this.label(text, labels));
  }

  /** Shown unless quiet. As in `hg`, the label of a kind of message follows a space, which `--color debug` shows. */
  status(text: ByteString, labels = ''): void {
    if (!this.isQuiet) this.message(text, `${labels} ui.status`);
  }

  /** Shown if verbose. */
  note(text: ByteString): void {
    if (this.isVerbose) this.message(text, ' ui.note');
  }

  /** Does some work without its status messages. */
  async quietly<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    const { isQuiet, isVerbose } = this;
    this.isQuiet = true;
    this.isVerbose = false;
    try {
      return await work();
    } finally {
      this.isQuiet = isQuiet;
      this.isVerbose = isVerbose;
    }
  }

  warn(text: ByteString): void {
    this.output.write('stderr', this.label(text, ' ui.warning'));
  }

  error(text: ByteString): void {
    this.output.write('stderr', this.label(text, ' ui.error'));
  }

  /** Goes through the items, and reports how far it is. */
  *track<Item>(topic: string, unit: string, items: Iterable<Item>, count?: number): Generator<Item> {
    const reporter = progressReporter(this, topic);
    if (!reporter) return yield* items;
    const total = count ?? (Array.isArray(items) ? items.length : undefined);
    let done = 0;
    try {
      for (const item of items) {
        reporter.report({ topic, unit, done, total, item: nameOfItem(item) });
        yield item;
        done++;
      }
    } finally {
      reporter.finish();
    }
  }

  /** A second worker, if the host has one and `[worker]` allows it. */
  async openHelper(): Promise<Helper | undefined> {
    const isAllowed = this.config.value('worker.enabled') && this.config.value('worker.numcpus') !== 1;
    return isAllowed ? this.host.openHelper?.() : undefined;
  }
}
