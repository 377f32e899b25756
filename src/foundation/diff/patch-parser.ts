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

type Names = Pick<ParsedPatch, 'oldName' | 'newName'>;

/** Whether a Git header is about the file of these names. */
function describes({ operation, oldName, newName }: ParsedPatch, names: Names): boolean {
  if (names.oldName === undefined) return operation === 'add' && names.newName === newName;
  if (names.newName === undefined) return operation === 'delete' && names.oldName === oldName;
  return names.oldName === oldName && names.newName === newName;
}

export const hasContent = ({ hunks, binary }: ParsedPatch) => hunks.length > 0 || binary !== undefined;

class PatchReader {
  readonly patches: ParsedPatch[] = [];
  /** Git headers that no content has followed yet. One stands alone once the header of another file comes. */
  private readonly waiting: ParsedPatch[] = [];
  /** The names that the next content is for, until some has come. */
  private names: Names | undefined;
  private current: ParsedPatch | undefined;
  private format = UNIFIED;

  constructor(private readonly input: PatchLines) {}

  read(): void {
    const { input } = this;
    while (input.peek()) {
      const hasFile = this.names !== undefined || this.current !== undefined;
      if (GIT_START.test(input.peek())) this.readGitHeader();
      else if (input.startWith(...UNIFIED.names)) this.readNames(UNIFIED);
      else if (input.startWith(...CONTEXT.names, CONTEXT.hunkMark)) this.readNames(CONTEXT);
      else if (hasFile && input.startWith(this.format.hunkMark)) this.readHunk();
      else if (hasFile && input.startWith('GIT binary patch')) this.readBinary();
      else input.skip();
    }
    this.patches.push(...this.waiting.splice(0));
  }

  private readGitHeader(): void {
    const { input, waiting } = this;
    const [, oldName, newName] = GIT_START.exec(input.take())!;
    const header: ParsedPatch = { oldName, newName, operation: 'modify', hunks: [] };
    while (input.peek() && !GIT_HEADER_END.test(input.peek())) Object.assign(header, parseGitField(input.take()));
    while (waiting[0] && !describes(waiting[0], header)) this.patches.push(waiting.shift()!);
    waiting.push(header);
    this.names = header;
    this.format = UNIFIED;
  }

  private readNames(format: typeof UNIFIED): void {
    const oldName = fileName(this.input.take());
    const newName = fileName(this.input.take());
    this.names = { oldName, newName };
    this.format = format;
  }

  /** The patch that content which has just been read belongs to. */
  private owner(): ParsedPatch {
    const { names, waiting } = this;
    if (names) {
      const header = waiting[0] && describes(waiting[0], names) ? waiting.shift() : undefined;
      this.current = header ?? { oldName: names.oldName, newName: names.newName, hunks: [] };
      this.patches.push(this.current);
      this.names = undefined;
    }
    return this.current!;
  }

  private readHunk(): void {
    const number = this.names ? 1 : this.current!.hunks.length + 1;
    const hunk = this.format.readHunk(this.input, number);
    this.owner().hunks.push(hunk);
  }

  private readBinary(): void {
    const { newName = '' } = (this.names ?? this.current)!;
    const binary = readBinary(this.input, newName.slice('b/'.length));
    this.owner().binary = binary;
  }
}

/** The files' patches up to the first mistake. With a `failure`, the last that has content may be cut short. */
export function parseReadablePart(text: ByteString): { patches: ParsedPatch[]; failure?: HgError } {
  const reader = new PatchReader(new PatchLines(text));
  try {
    reader.read();
    return { patches: reader.patches };
  } catch (error) {
    if (!(error instanceof HgError)) throw error;
    return { patches: reader.patches, failure: error };
  }
}

export function parsePatch(text: ByteString): ParsedPatch[] {
  const { patches, failure } = parseReadablePart(text);
  if (failure) throw failure;
  return patches;
}
