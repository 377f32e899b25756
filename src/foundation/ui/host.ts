import type { Bytes } from '../base/bytes';
import type { ByteString, Text } from '../base/types';
import type { RandomAccess } from '../codec/byte-reader';
import type { Setting } from '../config/config';
import type { ConfigPlace } from '../config/layers';
import type { Checker } from '../kernel/check-batch';
import type { Wiring } from './wiring';

export type OutputStream = 'stdout' | 'stderr';

export interface Progress {
  /** What is being done, such as `loading` or `checking files`. */
  topic: string;
  done: number;
  /** Missing where the end is not known. */
  total?: number;
  /** What `done` and `total` count. */
  unit: string;
}

export interface Question {
  message: ByteString;
  /** The answers on offer, by the letter that picks each. Empty for free text. */
  choices: { key: ByteString; label: ByteString }[];
  defaultAnswer: ByteString;
  /** The answer is a password, and must not be shown. */
  isSecret?: boolean;
}

export interface ShellCommand {
  command: ByteString;
  cwd: ByteString;
  env: Record<string, ByteString>;
  /** With input, the command is a filter: its output is returned and not shown. */
  input?: Bytes;
}

export interface HttpRequest {
  url: Text;
  method: 'GET' | 'POST';
  headers: Record<string, string>;
  body?: Bytes;
}

export interface HttpHead {
  status: number;
  statusText: string;
  /** By their names in lower case. */
  headers: Record<string, string>;
  /** Where redirects led, if there were any. */
  movedTo?: Text;
}

/** One request under way. A failure rejects with any error. */
export interface HttpExchange {
  head: Promise<HttpHead>;
  /** The next piece of the body; undefined at its end. */
  read(): Promise<Bytes | undefined>;
  /** How much of the request's body has left, where that can be seen. */
  bytesSent?: () => number;
  cancel(): void;
}

/** Holds a download outside the engine's memory. */
export interface Spool {
  add(data: Bytes): void;
  finish(): RandomAccess;
}

/** Files of a store, whose contents lie one after another in `data`. */
export interface SurveyBatch {
  files: { name: ByteString; size: number }[];
  data: Bytes;
}

/** Checks hashes on another core. */
export interface Helper extends Checker {
  survey(batch: SurveyBatch): Promise<Map<ByteString, number[]>>;
}

/** Everything outside the engine. A missing member is something that this host cannot do. */
export interface Host extends ConfigPlace {
  /** The commands and extensions, and what they add to lower layers. */
  readonly wiring?: Wiring;
  write(stream: OutputStream, data: Bytes): void;
  readInput(): Bytes;
  /** Seconds since 1970. */
  now(): number;
  /** Set where the output goes to a terminal. */
  readonly terminalColumns?: number;
  /** Goes before the numbers of each colour code, for a host that must tell those from escapes in a repository's text. */
  readonly colorMark?: string;
  /** Whether a person is there to answer questions. */
  readonly isInteractive: boolean;
  /** Set where a command must store nothing of its own accord, such as a cache. */
  readonly keepsNothing?: boolean;
  /** The answer, or undefined if none will come. */
  ask?(question: Question): Promise<ByteString | undefined>;
  /** The page's own display of progress. */
  showProgress?(progress: Progress): void;
  /** Whether standard error is a terminal, on which a progress bar can be drawn. */
  readonly hasErrorTerminal?: boolean;
  /** The page's editor. Undefined if the user gave up. */
  edit?(text: ByteString, name: ByteString): Promise<ByteString | undefined>;
  /** The page's hooks. One resolves to why it failed, if it did. */
  readonly hooks?: {
    has(type: string): boolean;
    run(type: string, root: ByteString | undefined, args: Record<string, ByteString>): Promise<ByteString | undefined>;
  };
  /** The page's merge tools. One resolves to the merged content, or to nothing if it failed. */
  readonly mergeTools?: {
    has(name: ByteString): boolean;
    run(
      name: ByteString,
      path: ByteString,
      versions: Record<'local' | 'other' | 'base', Bytes>,
    ): Promise<Bytes | undefined>;
  };
  /** Set where other processes may use the same files, so that locks are needed. */
  readonly process?: {
    /** `host:process`, as a lock names its holder. */
    owner: ByteString;
    isDead: (owner: ByteString) => boolean;
    /** `account@host`, the user of last resort. */
    account: ByteString;
  };
  /** An extension from outside hgwasm, or undefined if the host has none of that name. */
  loadExtension?(name: string, setting: Setting | undefined): Promise<object | undefined>;
  request?(request: HttpRequest): HttpExchange;
  createSpool?(): Spool;
  openHelper?(): Promise<Helper | undefined>;
  runShell?(command: ShellCommand): { exitCode: number; output: Bytes };
  /** Missing for a POSIX shell. */
  quoteArgument?(text: ByteString): ByteString;
  readonly temporaryFolder?: ByteString;
  /** Set where a signal can interrupt any use of the disk. It then waits until `work` is done. */
  shield?<Result>(work: () => Result): Result;
}

/** For steps that must not stop halfway, such as undoing and unlocking. */
export function shielded<Result>(host: Host, work: () => Result): Result {
  return host.shield ? host.shield(work) : work();
}
