/** Reads unified, context and Git patches. Text around them is passed over. */
import { HgError } from '../base/errors';
import { trimEnd } from '../base/strings';
import type { ByteString, FileFlags } from '../base/types';
import { malformedPatch, type ParsedHunk, readContextHunk, readUnifiedHunk } from './hunk-parser';
import { PatchLines } from './patch-lines';

export type PatchOperation = 'modify' | 'add' | 'delete' | 'copy' | 'rename';

/** The whole content of a file, or a Git delta from its old content. */
export interface BinaryPatch {
  isDelta: boolean;
  /** The length of the content or the delta, once it is decompressed. */
  size: number;
  /** In base 85. */
  lines: ByteString[];
  /** All of it as it was written. */
  text: ByteString;
}

export interface ParsedPatch {
  /** As written, with `a/` and `b/`. Missing for `/dev/null`. */
  oldName?: ByteString;
  newName?: ByteString;
  /** Set in a Git patch, whose names are exact. */
  operation?: PatchOperation;
  flags?: FileFlags;
  hunks: ParsedHunk[];
  binary?: BinaryPatch;
}

const UNIFIED = { names: ['--- ', '+++ '], hunkMark: '@@', readHunk: readUnifiedHunk };
const CONTEXT = { names: ['*** ', '--- '], hunkMark: '*'.repeat(15), readHunk: readContextHunk };

const GIT_START = /^diff --git (a\/.*) (b\/.*?)\r?\n?$/;
const GIT_FIELD = /^(new file mode|\w+ \w+) (.*?)\r?\n?$/;
const GIT_HEADER_END = /^(--- |\*\*\* |@@|diff --git a\/|GIT binary patch)/;
const BINARY_START = /^(literal|delta) (\d+)/;
const OWNER_EXECUTES = 0o100;
const SYMLINK_MODE_START = '12';

function flagsOfMode(mode: ByteString): FileFlags {
  if (mode.startsWith(SYMLINK_MODE_START)) return 'l';
  return parseInt(mode, 8) & OWNER_EXECUTES ? 'x' : '';
}

/** What a line below `diff --git` says of its file. */
function parseGitField(line: ByteString): Partial<ParsedPatch> {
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
      return {};
  }
}

function readBinary(input: PatchLines, path: ByteString): BinaryPatch {
  const skipped = [input.take()];
  while (input.peek() && !BINARY_START.test(input.peek())) skipped.push(input.take());
  const opening = input.take();
  const [, kind, size] = BINARY_START.exec(opening) ?? [];
  if (!kind) throw malformedPatch(`could not extract "${path}" binary data`);
  const body: ByteString[] = [];
  while (trimEnd(input.peek(), '\r\n').length > 1) body.push(input.take());
  const text = [...skipped, opening, ...body, input.take()].join('');
  return { isDelta: kind === 'delta', size: Number(size), lines: body.map((line) => trimEnd(line, '\r\n')), text };
}

/** The name in a line such as `--- a/name`. A tab ends it, or a space if the line has no tab. */
function fileName(line: ByteString): ByteString | undefined {
  const text = trimEnd(line.slice('--- '.length), '\r\n');
  const [name] = text.split(text.includes('\t') ? '\t' : ' ');
  return name === '/dev/null' ? undefined : name;
}

/** Whether the lines `---` and `+++` go with a Git header, and do not start a plain patch of another file. */
function namesSameFile({ operation, oldName, newName }: ParsedPatch, input: PatchLines): boolean {
  const [before, after] = [fileName(input.peek()), fileName(input.peek(1))];
  if (before === undefined) return operation === 'add' && after === newName;
  if (after === undefined) return operation === 'delete' && before === oldName;
  return before === oldName && after === newName;
}

/** Reads from `diff --git` up to the first hunk. */
function readGitHeader(input: PatchLines): ParsedPatch {
  const [, oldName, newName = ''] = GIT_START.exec(input.take())!;
  const patch: ParsedPatch = { oldName, newName, operation: 'modify', hunks: [] };
  while (input.peek() && !GIT_HEADER_END.test(input.peek())) Object.assign(patch, parseGitField(input.take()));
  if (input.startWith('GIT binary patch')) patch.binary = readBinary(input, patch.newName!.slice('b/'.length));
  else if (input.startWith(...UNIFIED.names) && namesSameFile(patch, input)) input.skip(UNIFIED.names.length);
  return patch;
}

function readPlainHeader(input: PatchLines): ParsedPatch {
  const oldName = fileName(input.take());
  const newName = fileName(input.take());
  return { oldName, newName, hunks: [] };
}

export const hasContent = ({ hunks, binary }: ParsedPatch) => hunks.length > 0 || binary !== undefined;

/** Adds to `patches` as it goes. */
function readPatches(input: PatchLines, patches: ParsedPatch[]): void {
  let format: typeof UNIFIED | undefined;
  while (input.peek()) {
    const hunks = patches.at(-1)?.hunks;
    if (GIT_START.test(input.peek())) {
      patches.push(readGitHeader(input));
      if (input.startWith(UNIFIED.hunkMark)) format = UNIFIED;
    } else if (input.startWith(...UNIFIED.names)) {
      format = UNIFIED;
      patches.push(readPlainHeader(input));
    } else if (input.startWith(...CONTEXT.names, CONTEXT.hunkMark)) {
      format = CONTEXT;
      patches.push(readPlainHeader(input));
    } else if (hunks && format && input.startWith(format.hunkMark)) {
      hunks.push(format.readHunk(input, hunks.length + 1));
    } else {
      input.skip();
    }
  }
}

const doesSomething = (patch: ParsedPatch) => patch.operation !== undefined || hasContent(patch);

/** The files' patches up to the first mistake. With a `failure`, the last of them has content and may be cut short. */
export function parseReadablePart(text: ByteString): { patches: ParsedPatch[]; failure?: HgError } {
  const patches: ParsedPatch[] = [];
  try {
    readPatches(new PatchLines(text), patches);
    return { patches: patches.filter(doesSomething) };
  } catch (error) {
    if (!(error instanceof HgError)) throw error;
    return { patches: patches.slice(0, patches.findLastIndex(hasContent) + 1).filter(doesSomething), failure: error };
  }
}

export function parsePatch(text: ByteString): ParsedPatch[] {
  const { patches, failure } = parseReadablePart(text);
  if (failure) throw failure;
  return patches;
}
