/** The types of the library's calls. `docs/api-calls.md` is their reference. */
import type {
  FileInfo,
  FileToMerge,
  HookEvent,
  ListedFile,
  LoadResult,
  OutputStream,
  Progress,
  Prompt,
  SaveResult,
} from '../service/protocol';
import type { RepoQueries } from '../service/queries/query-types';
import type { Source } from './sources';

/** Fails by throwing or by returning `false`. It may read through `fs` and `repo`, and sees the unfinished transaction. */
export type Hook = (event: HookEvent) => unknown;

/** Returns the merged content, or nothing to leave the file unresolved. */
export type MergeTool = (
  file: FileToMerge,
) => string | Uint8Array | null | undefined | Promise<string | Uint8Array | null | undefined>;

export interface Callbacks {
  /** By type, such as `pretxncommit`. When one whose type starts with `pre` fails, the command is undone. */
  hooks?: Record<string, Hook>;
  /** By the name that `--tool`, `ui.merge` or `[merge-patterns]` uses. */
  mergeTools?: Record<string, MergeTool>;
  /** Makes the requests of `clone`, `pull` and the other exchange commands, for example through a proxy of yours. */
  fetch?: typeof fetch;
}

/** The callbacks here serve every `run`, unless it has its own of the same name. */
export interface HgOptions extends Callbacks {
  /** The name of the IndexedDB database, `hgwasm` unless given. With null, everything stays in memory. */
  database?: string | null;
  /** The URLs of modules, by the names that enable them under `[extensions]`. Each exports an `HgExtension`. */
  extensions?: Record<string, string | URL>;
}

export interface LoadOptions {
  /** Cancels the call, which then rejects with an `AbortError` and stores nothing. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

export interface OutputChunk {
  stream: OutputStream;
  /** Decoded as UTF-8. A character that is split between chunks comes with the later one. */
  text: string;
  bytes: Uint8Array;
}

export interface RunOptions extends LoadOptions, Callbacks {
  /** The current folder, `/` unless given. */
  cwd?: string;
  /** Environment variables, such as `HGUSER` and `HGPLAIN`. */
  env?: Record<string, string>;
  stdin?: string | Uint8Array;
  /** Says that the output goes to a terminal of this width, so that it has colour. */
  terminalColumns?: number;
  /** Writes `␛` for each escape character that is not part of the command's own colour, such as one in a message. */
  showEscapes?: boolean;
  /** Receives the output as it comes. The result then holds none. */
  onOutput?: (chunk: OutputChunk) => void;
  /** Answers a question. Returning nothing aborts the command. Without it, every question gets its default answer. */
  onPrompt?: (prompt: Prompt) => string | null | undefined | Promise<string | null | undefined>;
  /** Edits a text, such as a commit message. Returning nothing aborts the command. `name` is the file's name. */
  onEdit?: (text: string, name: string) => string | null | undefined | Promise<string | null | undefined>;
}

export interface RunResult {
  exitCode: number;
  stdout: string;
  stderr: string;
  /** Standard output, exactly. */
  stdoutBytes: Uint8Array;
}

/** The stored files. A failure is an `HgError` with a code such as `ENOENT`. */
export interface HgFileSystem {
  readFile(path: string): Promise<Uint8Array>;
  /** Decodes the file as UTF-8. */
  readText(path: string): Promise<string>;
  /** Makes the folders above the file too. */
  writeFile(path: string, data: string | Uint8Array): Promise<void>;
  /** The names in a folder, sorted. */
  readdir(path: string): Promise<string[]>;
  /** Describes a symlink itself, not its target. */
  stat(path: string): Promise<FileInfo>;
  /** All that lies below a folder, each folder before its content. Symlinks are not followed. */
  walk(path: string): Promise<ListedFile[]>;
  /** Makes the folders above too. An existing folder is no error. */
  mkdir(path: string): Promise<void>;
  /** A folder with content needs `recursive`. With `force`, a missing path is no error. */
  rm(path: string, options?: { recursive?: boolean; force?: boolean }): Promise<void>;
  rename(from: string, to: string): Promise<void>;
  chmod(path: string, mode: number): Promise<void>;
  symlink(target: string, path: string): Promise<void>;
}

/** Named states of all stored files. They share content with the files, and last until they are dropped. */
export interface Snapshots {
  list(): Promise<string[]>;
  /** Replaces an earlier one of that name. */
  take(name: string): Promise<void>;
  /** Makes all files as they were. Other snapshots stay. */
  restore(name: string): Promise<void>;
  drop(name: string): Promise<void>;
}

export interface Hg {
  /**
   * Runs one `hg` command, and resolves once its changes are stored. A command that fails has an exit code.
   *
   * @example
   * const { stdout } = await hg.run(['log', '-l', '3'], { cwd: '/nginx' });
   */
  run(args: readonly string[], options?: RunOptions): Promise<RunResult>;
  /**
   * Copies repositories in. One lands at `path` itself; several keep their layout under it.
   *
   * @example
   * addEventListener('drop', (event) => hg.load(event.dataTransfer, '/dropped'));
   */
  load(source: Source, path: string, options?: LoadOptions): Promise<LoadResult>;
  /**
   * Shows a repository on a static host at `path`, read-only, until `close`. It is fetched as it is read.
   *
   * @example
   * await hg.mount('https://example.com/project/', '/project');
   */
  mount(url: string | URL, path: string): Promise<void>;
  /**
   * A zip of a folder's contents, with modes and symlinks.
   *
   * @example
   * link.href = URL.createObjectURL(await hg.save('/nginx'));
   */
  save(path: string): Promise<Blob>;
  /**
   * Writes a repository to the folder that it was loaded from, or to an empty one. A folder that changed since is
   * refused with the code `STATE`. Cancelling works until the first file is written.
   *
   * @example
   * await hg.saveTo('/nginx', await showDirectoryPicker({ mode: 'readwrite' }));
   */
  saveTo(path: string, folder: FileSystemDirectoryHandle, options?: LoadOptions): Promise<SaveResult>;
  /**
   * @example
   * await hg.fs.writeFile('/home/user/.hgrc', '[diff]\ngit = true\n');
   */
  readonly fs: HgFileSystem;
  /**
   * @example
   * await hg.snapshots.take('before the rebase');
   */
  readonly snapshots: Snapshots;
  /**
   * @example
   * const { items } = await hg.repo('/nginx').tree({ rev: 'tip', path: 'src' });
   */
  repo(path: string): RepoQueries;
  /** False where files are in memory only: with `database: null`, or because the browser has no IndexedDB. */
  readonly isPersistent: boolean;
  /**
   * Calls `listener` after another tab or instance has stored a change. Returns a function that stops watching.
   *
   * @example
   * const stop = hg.watch(() => redraw());
   */
  watch(listener: () => void): () => void;
  /** Stops the worker. Calls that are under way reject with the code `CLOSED`. */
  close(): Promise<void>;
}
