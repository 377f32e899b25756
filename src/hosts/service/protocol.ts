/** What crosses between the page and the worker. Strings here are text, and all values can be cloned. */
import type { Bytes } from '../../foundation/base/bytes';
import type { ErrorCode } from '../../foundation/base/errors';
import type { Text } from '../../foundation/base/types';
import type { HttpHead, HttpRequest, OutputStream, Progress } from '../../foundation/ui/host';

export type { OutputStream, Progress };

/** Errors do not keep their class across a worker, so a call's result says which it is. */
export type Outcome<Value> = { value: Value } | { error: { code: ErrorCode; message: Text; hint?: Text } };

export interface Prompt {
  message: Text;
  /** The answers on offer. Answer with a choice's `key`; empty for free text. */
  choices: { key: string; label: Text }[];
  defaultAnswer: Text;
  /** Set if the answer is a password. */
  isSecret?: true;
}

export interface RunRequest {
  args: readonly string[];
  cwd?: Text;
  env?: Record<string, string>;
  stdin?: string | Uint8Array;
  terminalColumns?: number;
  showEscapes?: boolean;
  /** Which of the page's callbacks there are. */
  has: { prompt: boolean; edit: boolean; progress: boolean; fetch: boolean; hooks: string[]; mergeTools: string[] };
}

export interface HookEvent {
  /** Such as `pretxncommit` or `pre-update`. */
  type: string;
  /** The repository, if the command has one. */
  root: Text | undefined;
  /** What a shell hook gets as `HG_NODE` and so on, here as `node`. */
  args: Record<string, string>;
}

export interface FileToMerge {
  /** From the repository's root. */
  path: Text;
  local: Uint8Array;
  other: Uint8Array;
  /** Empty if the two sides have no common version. */
  base: Uint8Array;
}

export interface FolderEntry {
  path: Text;
  /** Missing for a folder. */
  file?: File;
}

/** The page's side of a call that changes stored files. */
export interface Caller {
  /** Called before the changes are stored. From then on the call can no longer be cancelled. */
  beforeCommit(): void;
  /** Does nothing. Its answer shows that the calls before it have arrived, as results travel apart from them. */
  finish(): void;
  output(stream: OutputStream, data: Bytes): void;
  progress(progress: Progress): void;
  prompt(prompt: Prompt): Promise<string | undefined>;
  edit(text: Text, name: string): Promise<string | undefined>;
  /** Resolves to why the hook failed, if it did. */
  hook(event: HookEvent): Promise<string | undefined>;
  mergeFile(tool: string, file: FileToMerge): Promise<string | Uint8Array | undefined>;
  startRequest(id: number, request: HttpRequest): Promise<{ value: HttpHead } | { failure: string }>;
  readResponse(id: number): Promise<{ value: Bytes | undefined } | { failure: string }>;
  cancelRequest(id: number): void;
  /** The next entries of a folder that is being loaded; none at its end. */
  nextEntries(): Promise<FolderEntry[]>;
}

export type LoadSource = { kind: 'archive'; blob: Blob } | { kind: 'url'; url: string } | { kind: 'folder' };

export interface LoadResult {
  /** The roots of the repositories that were loaded, sorted. */
  repositories: Text[];
}

/** Paths from the repository's root. */
export interface SaveResult {
  written: Text[];
  removed: Text[];
  /** Symlinks and executable bits that differ on disk, because browsers cannot write them. */
  skipped: Text[];
}

export interface FileInfo {
  type: 'file' | 'directory' | 'symlink';
  size: number;
  /** Permission bits. */
  mode: number;
  /** Milliseconds since 1970. */
  mtime: number;
  /** Where a symlink points. */
  target?: Text;
}

export interface ListedFile extends FileInfo {
  /** From the folder that was listed. */
  path: Text;
}

/** How the users of one database take turns and tell each other of changes. */
export interface Sharing {
  database: string;
  /** Of its Web Lock and its BroadcastChannel. */
  name: string;
  /** What this user posts there. */
  instance: number;
}
