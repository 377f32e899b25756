/** What the shell's own programs share. */
import { type FileInfo, type Hg, type RunOptions } from '../../../src/index';
import { expecting } from '../../failures';

/**
 * With `hasOwnColor`, the terminal obeys colour sequences in `data`. Set it only if none can come from a file or a
 * name.
 */
export type Write = (data: string | Uint8Array, hasOwnColor?: boolean) => void;

/** The person at the terminal. Scripts that nobody watches have none. */
export interface Person extends Required<Pick<RunOptions, 'onPrompt' | 'onEdit'>> {
  columns: number;
  clear(): void;
  openFile(path: string): Promise<void>;
}

export interface Streams {
  input?: Uint8Array;
  out: Write;
  error: Write;
  /** Whether `out` is the terminal. */
  isTerminal: boolean;
  person?: Person;
  signal?: AbortSignal;
}

export interface ShellState {
  cwd: string;
  variables: Record<string, string>;
  exported: string[];
}

export interface Call extends Streams {
  hg: Hg;
  state: ShellState;
  args: string[];
  /** The options that were given, by letter. */
  options: Record<string, string | undefined>;
  pathOf: (name: string) => string;
  /** Works on each name, and reports those that fail. Resolves to the exit code. */
  forEach: (names: string[], work: (path: string, name: string) => Promise<unknown>) => Promise<number>;
}

export interface Program {
  usage: string;
  /** The options' letters, each followed by a colon if it takes a value. Without this, every word is an argument. */
  options?: string;
  leastArguments?: number;
  run(call: Call): number | void | Promise<number | void>;
}

/** The bit of a file's mode that Mercurial takes for "executable". */
export const OWNER_EXECUTES = 0o100;

export const toBytes = (data: string | Uint8Array) =>
  typeof data === 'string' ? new TextEncoder().encode(data) : data;

export const toText = (bytes: Uint8Array) => new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes);

export function joinBytes(parts: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const joined = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    joined.set(part, at);
    at += part.length;
  }
  return joined;
}

const ifAbsent = expecting('ENOENT', 'ENOTDIR', 'ELOOP', 'ENAMETOOLONG');

export const namesIn = (hg: Hg, path: string): Promise<string[] | undefined> => hg.fs.readdir(path).catch(ifAbsent);

export const infoOf = (hg: Hg, path: string): Promise<FileInfo | undefined> => hg.fs.stat(path).catch(ifAbsent);

export const isFolder = async (hg: Hg, path: string) => !!(await namesIn(hg, path));

/** Throws if the path's folder is missing. `hg.fs` would create that folder, but a shell must not. */
export async function requireParent(hg: Hg, path: string): Promise<void> {
  await hg.fs.readdir(path.slice(0, path.lastIndexOf('/')) || '/');
}

/** An error's message without the absolute path at its end, as the shell names the file as it was typed. */
export const reasonOf = (error: unknown) => (error as Error).message.replace(/: '.*'$/s, '');

export function parseOptions(words: string[], letters: string): Pick<Call, 'args' | 'options'> {
  const args: string[] = [];
  const options: Call['options'] = {};
  const rest = [...words];
  while (rest.length) {
    const word = rest.shift()!;
    if (word === '--') args.push(...rest.splice(0));
    else if (!/^-./.test(word)) args.push(word);
    else if (/^-\d+$/.test(word) && letters.includes('n:')) options.n = word.slice(1);
    else {
      const letter = word[1]!;
      const more = word.slice(2);
      if (letter === ':' || !letters.includes(letter))
        throw new Error(`unknown option ${letter === '-' ? word : `-${letter}`}`);
      const takesValue = letters.includes(`${letter}:`);
      options[letter] = takesValue ? more || rest.shift() : letter;
      if (options[letter] === undefined) throw new Error(`-${letter} needs a value`);
      if (more && !takesValue) rest.unshift(`-${more}`);
    }
  }
  return { args, options };
}
