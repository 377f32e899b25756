/** Applies a patch to a changeset's or the working directory's files, in memory. */
import { NO_BYTES, toBytes, toByteString } from '../../foundation/base/bytes';
import { HgError } from '../../foundation/base/errors';
import { basename, dirname } from '../../foundation/base/paths';
import type { ByteString, RepoPath } from '../../foundation/base/types';
import { applyBinaryPatch } from '../../foundation/diff/apply-binary';
import { applyHunks } from '../../foundation/diff/apply-hunks';
import { formatHunk, type Hunk } from '../../foundation/diff/hunks';
import { type ParsedPatch, parsePatch } from '../../foundation/diff/patch-parser';
import { checkPath, checkPathText } from '../../foundation/match/repo-path';
import type { Context } from '../../repository/changesets/context';
import type { NewFile } from '../../repository/changesets/create-changeset';

export interface PatchOptions {
  /** How many folders to take off the front of each name. */
  strip: number;
  /** The folder to apply it in, with a slash at its end. */
  prefix: RepoPath;
}

export interface PatchResult {
  /** Undefined is a removal. */
  files: Map<RepoPath, NewFile | undefined>;
  /** For each file with rejected hunks, a patch of those. */
  rejects: Map<RepoPath, { text: ByteString; count: number; total: number }>;
}

const LINE_ENDS: Record<string, string> = { lf: '\n', crlf: '\r\n' };

class Patcher implements PatchResult {
  readonly files: PatchResult['files'] = new Map();
  readonly rejects: PatchResult['rejects'] = new Map();

  constructor(
    private readonly base: Context,
    private readonly options: PatchOptions,
  ) {}

  private original(path: RepoPath): NewFile | undefined {
    const { base } = this;
    if (base.isWorking) checkPath(base.repo.root, path);
    else checkPathText(path);
    const exists = base.isWorking ? (base.repo.root.stat(path)?.kind ?? 'directory') !== 'directory' : base.has(path);
    return exists ? { data: base.file(path).data(), flags: base.flags(path) } : undefined;
  }

  private current(path: RepoPath): NewFile | undefined {
    return this.files.has(path) ? this.files.get(path) : this.original(path);
  }

  private pathOf(name: ByteString): RepoPath {
    const { strip, prefix } = this.options;
    const parts = name.trimEnd().split(/\/+/);
    if (parts.length <= strip)
      throw new HgError('STATE', `unable to strip away ${strip - parts.length + 1} of ${strip} dirs from ${name}`);
    return prefix + parts.slice(strip).join('/');
  }

  /** A plain patch names two files, and either may be the one that exists, as with `main.c.orig` and `main.c`. */
  private interpret({
    oldName,
    newName,
    hunks: [hunk],
  }: ParsedPatch): [RepoPath, NonNullable<ParsedPatch['operation']>] {
    const [before, after] = [oldName, newName].map((name) => (name === undefined ? undefined : this.pathOf(name)));
    if (before === undefined && after === undefined)
      throw new HgError('INPUT', 'undefined source and destination files');
    const [hasBefore, hasAfter] = [before, after].map((path) => path !== undefined && !!this.current(path));
    const startsEmpty = !hunk!.oldStart && !hunk!.oldCount;
    const isBackup =
      before !== undefined && after !== undefined && dirname(before) === dirname(after) && after.startsWith(before);
    const path = (hasBefore && !hasAfter) || isBackup ? before! : (after ?? before)!;
    if (startsEmpty && (before === undefined || (!hasBefore && !hasAfter))) return [path, 'add'];
    return [path, after === undefined && !hunk!.newStart && !hunk!.newCount ? 'delete' : 'modify'];
  }

  private reject(path: RepoPath, hunks: Hunk[], total: number): void {
    const text = `--- ${basename(path)}\n+++ ${basename(path)}\n${hunks.map(formatHunk).join('')}`;
    this.rejects.set(path, { text, count: hunks.length, total });
    if (this.base.isWorking)
      this.base.repo.ui.warn(`${hunks.length} out of ${total} hunks FAILED -- saving rejects to file ${path}.rej\n`);
  }

  private patchText(path: RepoPath, original: ByteString, hunks: Hunk[]): ByteString {
    const { ui } = this.base.repo;
    const mode = (ui.config.get('patch', 'eol') ?? 'strict').toLowerCase();
    if (!['strict', 'auto', 'lf', 'crlf'].includes(mode))
      throw new HgError('ABORT', `unsupported line endings type: ${ui.config.get('patch', 'eol')}`);
    // A patch that was saved on Windows cannot fit a file without any CR, unless its line ends are converted back.
    const wasConverted =
      mode === 'strict' &&
      !!original &&
      !original.includes('\r') &&
      hunks.every(({ lines }) => lines.every((line) => !/(?<!\r)\n/.test(line)));
    const lineEnd = mode === 'auto' || wasConverted ? /\r?\n/.exec(original)?.[0] : LINE_ENDS[mode];
    const plain = (text: ByteString) => (lineEnd ? text.replaceAll('\r\n', '\n') : text);
    const normalized = hunks.map((hunk) => ({ ...hunk, lines: hunk.lines.map(plain) }));
    const { text, outcomes } = applyHunks(plain(original), normalized, ui.config.integer('patch', 'fuzz') ?? 2);
    if (!ui.isVerbose && outcomes.some(({ fuzz }) => fuzz !== 0)) ui.warn(`patching file ${path}\n`);
    outcomes.forEach(({ line, fuzz, offset, wasSought }, index) => {
      if (fuzz === undefined) ui.warn(`Hunk #${index + 1} FAILED at ${line}\n`);
      else if (fuzz)
        ui.warn(`Hunk #${index + 1} succeeded at ${line + 1} with fuzz ${fuzz} (offset ${offset} lines).\n`);
      else if (wasSought) ui.note(`Hunk #${index + 1} succeeded at ${line + 1} (offset ${offset} lines).\n`);
    });
    const rejected = hunks.filter((_, index) => outcomes[index]!.fuzz === undefined);
    if (rejected.length) this.reject(path, rejected, hunks.length);
    return lineEnd ? text.replaceAll('\n', lineEnd) : text;
  }

  apply(patch: ParsedPatch): void {
    const { ui } = this.base.repo;
    const { hunks, binary } = patch;
    const [path, operation] = patch.operation ? [this.pathOf(patch.newName!), patch.operation] : this.interpret(patch);
    const copiedFrom = operation === 'copy' || operation === 'rename' ? this.pathOf(patch.oldName!) : undefined;
    // Copies are of the files as they were before the patch.
    const [existing, source] = [
      this.current(path),
      copiedFrom === undefined ? this.current(path) : this.original(copiedFrom),
    ];
    if (existing && operation !== 'add' && copiedFrom === undefined && !this.files.has(path) && !this.base.has(path))
      throw new HgError('STATE', `cannot patch ${path}: file is not tracked`);
    const [creates, hasContent] = [operation === 'add' || copiedFrom !== undefined, hunks.length > 0 || !!binary];
    if (copiedFrom !== undefined && !source && !hasContent)
      throw new HgError('STATE', `source file '${copiedFrom}' does not exist`);
    if (creates && existing && !hasContent)
      throw new HgError('STATE', `cannot create ${path}: destination already exists`);
    const isMissing = !creates && !existing && (hasContent || operation !== 'delete');
    if (isMissing)
      ui.warn(
        `unable to find '${path}' for patching\n(use '--prefix' to apply patch relative to the current directory)\n`,
      );
    if (hasContent) ui.note(`patching file ${path}\n`);
    if (creates && existing)
      ui.warn(
        copiedFrom === undefined
          ? `file ${path} already exists\n`
          : `cannot create ${path}: destination already exists\n`,
      );
    if (isMissing || (creates && existing)) return this.reject(path, hunks, hunks.length);

    let data = source?.data ?? NO_BYTES;
    if (binary && operation !== 'delete') data = applyBinaryPatch(path, data, binary);
    else if (hunks.length) data = toBytes(this.patchText(path, toByteString(data), hunks));
    const isGone = operation === 'delete' && !this.rejects.has(path);
    this.files.set(
      path,
      isGone
        ? undefined
        : { data, flags: patch.flags ?? source?.flags ?? '', copiedFrom: copiedFrom ?? existing?.copiedFrom },
    );
    if (operation === 'rename' && !this.files.has(copiedFrom!)) this.files.set(copiedFrom!, undefined);
  }
}

export function applyPatch(base: Context, diff: ByteString, options: PatchOptions): PatchResult {
  const patcher = new Patcher(base, options);
  for (const patch of parsePatch(diff)) patcher.apply(patch);
  return patcher;
}
