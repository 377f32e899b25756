/** Applies a patch to a changeset's or the working directory's files, in memory. */
import { type Bytes, NO_BYTES, toBytes, toByteString } from '../../foundation/base/bytes';
import { HgError } from '../../foundation/base/errors';
import { basename } from '../../foundation/base/paths';
import type { ByteString, RepoPath } from '../../foundation/base/types';
import { applyBinaryPatch } from '../../foundation/diff/apply-binary';
import { formatHunk, type Hunk } from '../../foundation/diff/hunks';
import { type ParsedPatch, parsePatch } from '../../foundation/diff/patch-parser';
import { checkPath, checkPathText } from '../../foundation/match/repo-path';
import type { Context } from '../../repository/changesets/context';
import type { NewFile } from '../../repository/changesets/create-changeset';
import { findTarget, type PatchOptions, type PatchTarget } from './patch-target';
import { patchText } from './patch-text';

export type { PatchOptions };

export interface PatchResult {
  /** Undefined is a removal. */
  files: Map<RepoPath, NewFile | undefined>;
  /** For each file with rejected hunks, a patch of those. */
  rejects: Map<RepoPath, { text: ByteString; count: number; total: number }>;
}

const hasContent = ({ hunks, binary }: ParsedPatch) => hunks.length > 0 || binary !== undefined;

class Patcher implements PatchResult {
  readonly files: PatchResult['files'] = new Map();
  readonly rejects: PatchResult['rejects'] = new Map();

  constructor(
    private readonly base: Context,
    private readonly options: PatchOptions,
  ) {}

  private get ui() {
    return this.base.repo.ui;
  }

  /** The file as it was before the patch. */
  private original(path: RepoPath): NewFile | undefined {
    const { base } = this;
    if (base.isWorking) checkPath(base.repo.root, path);
    else checkPathText(path);
    const exists = base.isWorking ? (base.repo.root.stat(path)?.kind ?? 'directory') !== 'directory' : base.has(path);
    return exists ? { data: base.file(path).data(), flags: base.flags(path) } : undefined;
  }

  /** The file as the patch has left it so far. */
  private current(path: RepoPath): NewFile | undefined {
    return this.files.has(path) ? this.files.get(path) : this.original(path);
  }

  private reject(path: RepoPath, hunks: Hunk[], total = hunks.length): void {
    const text = `--- ${basename(path)}\n+++ ${basename(path)}\n${hunks.map(formatHunk).join('')}`;
    this.rejects.set(path, { text, count: hunks.length, total });
    if (this.base.isWorking)
      this.ui.warn(`${hunks.length} out of ${total} hunks FAILED -- saving rejects to file ${path}.rej\n`);
  }

  private announce(path: RepoPath, patch: ParsedPatch): void {
    if (hasContent(patch)) this.ui.note(`patching file ${path}\n`);
  }

  private patchedData(path: RepoPath, data: Bytes, { operation, binary, hunks }: ParsedPatch): Bytes {
    if (binary && operation !== 'delete') return applyBinaryPatch(path, data, binary);
    if (!hunks.length) return data;
    const { text, rejected } = patchText(this.ui, path, toByteString(data), hunks);
    if (rejected.length) this.reject(path, rejected, hunks.length);
    return toBytes(text);
  }

  private patchedFile(path: RepoPath, source: NewFile | undefined, patch: ParsedPatch): NewFile {
    return { data: this.patchedData(path, source?.data ?? NO_BYTES, patch), flags: patch.flags ?? source?.flags ?? '' };
  }

  /** Adds, copies or renames a file. */
  private create({ path, operation, copiedFrom }: PatchTarget, patch: ParsedPatch): void {
    const isTaken = this.current(path) !== undefined;
    const isCopy = copiedFrom !== undefined;
    const source = isCopy ? this.original(copiedFrom) : undefined;
    const takenMessage = `cannot create ${path}: destination already exists`;
    // Without content there is nothing to save as a reject, so these are errors.
    if (!hasContent(patch)) {
      if (isCopy && !source) throw new HgError('STATE', `source file '${copiedFrom}' does not exist`);
      if (isTaken) throw new HgError('STATE', takenMessage);
    }
    this.announce(path, patch);
    if (isTaken) {
      this.ui.warn(isCopy ? `${takenMessage}\n` : `file ${path} already exists\n`);
      return this.reject(path, patch.hunks);
    }
    this.files.set(path, { ...this.patchedFile(path, source, patch), copiedFrom });
    if (operation === 'rename' && !this.files.has(copiedFrom!)) this.files.set(copiedFrom!, undefined);
  }

  /** Modifies or removes a file. */
  private change({ path, operation }: PatchTarget, patch: ParsedPatch): void {
    const existing = this.current(path);
    if (existing && !this.files.has(path) && !this.base.has(path))
      throw new HgError('STATE', `cannot patch ${path}: file is not tracked`);
    const needsFile = operation !== 'delete' || hasContent(patch);
    if (needsFile && !existing) {
      this.ui.warn(
        `unable to find '${path}' for patching\n(use '--prefix' to apply patch relative to the current directory)\n`,
      );
      this.announce(path, patch);
      return this.reject(path, patch.hunks);
    }
    this.announce(path, patch);
    const file = { ...this.patchedFile(path, existing, patch), copiedFrom: existing?.copiedFrom };
    const isRemoved = operation === 'delete' && !this.rejects.has(path);
    this.files.set(path, isRemoved ? undefined : file);
  }

  apply(patch: ParsedPatch): void {
    const target = findTarget(patch, this.options, (path) => this.current(path) !== undefined);
    if (target.operation === 'modify' || target.operation === 'delete') this.change(target, patch);
    else this.create(target, patch);
  }
}

export function applyPatch(base: Context, diff: ByteString, options: PatchOptions): PatchResult {
  const patcher = new Patcher(base, options);
  for (const patch of parsePatch(diff)) patcher.apply(patch);
  return patcher;
}
