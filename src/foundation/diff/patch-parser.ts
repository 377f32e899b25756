/** Reads unified, context and Git patches. Text around them is passed over. */
import { HgError } from '../base/errors';
import { trimEnd } from '../base/strings';
import type { ByteString, FileFlags } from '../base/types';
import { readContextHunk, readUnifiedHunk } from './hunk-parser';
import type { Hunk } from './hunks';
import { PatchLines } from './patch-lines';

export type PatchOperation = 'modify' | 'add' | 'delete' | 'copy' | 'rename';

/** The whole content of a file, or a Git delta from its old content. */
export interface BinaryPatch {
  isDelta: boolean;
  /** The length of the content or the delta, once it is decompressed. */
  size: number;
  /** In base 85. */
  lines: ByteString[];
}

export interface ParsedPatch {
  /** As written, with `a/` and `b/`. Missing for `/dev/null`. */
  oldName?: ByteString;
  newName?: ByteString;
  /** Set in a Git patch, whose names are exact. */
  operation?: PatchOperation;
  flags?: FileFlags;
  hunks: Hunk[];
  binary?: BinaryPatch;
}

const UNIFIED = { names: ['--- ', '+++ '], hunkMark: '@@', readHunk: readUnifiedHunk };
const CONTEXT = { names: ['*** ', '--- '], hunkMark: '*'.repeat(15), readHunk: readContextHunk };

const GIT_START = /^diff --git (a\/.*) (b\/.*?)\r?\n?$/;
const GIT_FIELD = /^(new file mode|\w+ \w+) (.*?)\r?\n?$/;
const OWNER_EXECUTES = 0o100;
const SYMLINK_MODE_START = '12';

function flagsOfMode(mode: ByteString): FileFlags {
  if (mode.startsWith(SYMLINK_MODE_START)) return 'l';
  return parseInt(mode, 8) & OWNER_EXECUTES ? 'x' : '';
}

/** What a line below `diff --git` says of its file. Undefined if the line is not part of the header. */
function parseGitField(line: ByteString): Partial<ParsedPatch> | undefined {
  // Applying a patch needs none of these.
  if (/^(old mode|index|(dis)?similarity index) /.test(line)) return {};
  const [, name, value = ''] = GIT_FIELD.exec(line) ?? [];
  switch (name) {
    case 'copy from':
      return { operation: 'copy', oldName: `a/${value}` };
    case 'rename from':
      return { operation: 'rename', oldName: `a/${value}` };
    case 'copy to':
    case 'rename to':
      return { newName: `b/${value}` };
    case 'deleted file':
      return { operation: 'delete' };
    case 'new file mode':
      return { operation: 'add', flags: flagsOfMode(value) };
    case 'new mode':
      return { flags: flagsOfMode(value) };
    default:
      return undefined;
  }
}

function readBinary(input: PatchLines, path: ByteString): BinaryPatch {
  input.skip();
  const [, kind, size] = /^(literal|delta) (\d+)/.exec(input.take()) ?? [];
  if (!kind) throw new HgError('INPUT', `could not extract "${path}" binary data`);
  const lines: ByteString[] = [];
  while (trimEnd(input.peek())) lines.push(trimEnd(input.take()));
  return { isDelta: kind === 'delta', size: Number(size), lines };
}

/** Reads from `diff --git` up to the first hunk. */
function readGitHeader(input: PatchLines): ParsedPatch {
  const [, oldName, newName = ''] = GIT_START.exec(input.take())!;
  const patch: ParsedPatch = { oldName, newName, operation: 'modify', hunks: [] };
  for (let field = parseGitField(input.peek()); field; field = parseGitField(input.peek())) {
    Object.assign(patch, field);
    input.skip();
  }
  if (input.startWith('GIT binary patch')) patch.binary = readBinary(input, newName.slice('b/'.length));
  if (input.startWith(...UNIFIED.names)) input.skip(UNIFIED.names.length);
  return patch;
}

/** The name in a line such as `--- a/name`. A tab ends it, or a space if the line has no tab. */
function fileName(line: ByteString): ByteString | undefined {
  const text = trimEnd(line.slice('--- '.length), '\r\n');
  const [name] = text.split(text.includes('\t') ? '\t' : ' ');
  return name === '/dev/null' ? undefined : name;
}

function readPlainHeader(input: PatchLines): ParsedPatch {
  const oldName = fileName(input.take());
  const newName = fileName(input.take());
  return { oldName, newName, hunks: [] };
}

export function parsePatch(text: ByteString): ParsedPatch[] {
  const input = new PatchLines(text);
  const patches: ParsedPatch[] = [];
  let format = UNIFIED;
  while (input.peek()) {
    const hunks = patches.at(-1)?.hunks;
    if (GIT_START.test(input.peek())) {
      format = UNIFIED;
      patches.push(readGitHeader(input));
    } else if (input.startWith(...UNIFIED.names)) {
      format = UNIFIED;
      patches.push(readPlainHeader(input));
    } else if (input.startWith(...CONTEXT.names, CONTEXT.hunkMark)) {
      format = CONTEXT;
      patches.push(readPlainHeader(input));
    } else if (hunks && input.startWith(format.hunkMark)) {
      hunks.push(format.readHunk(input, hunks.length + 1));
    } else {
      input.skip();
    }
  }
  return patches.filter(({ operation, hunks }) => operation !== undefined || hunks.length > 0);
}
