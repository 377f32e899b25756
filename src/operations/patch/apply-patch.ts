/** Applies a patch to a changeset's or the working directory's files, in memory. */
import { type Bytes, NO_BYTES, toBytes, toByteString } from '../../foundation/base/bytes';
import { attempt, FileError, HgError } from '../../foundation/base/errors';
import { basename, parentFolders } from '../../foundation/base/paths';
import type { ByteString, FileFlags, RepoPath } from '../../foundation/base/types';
import { applyBinaryPatch } from '../../foundation/diff/apply-binary';
import type { ParsedHunk } from '../../foundation/diff/hunk-parser';
import { formatHunkBody } from '../../foundation/diff/hunks';
import { hasContent, type ParsedPatch, parseReadablePart } from '../../foundation/diff/patch-parser';
import { checkPath, checkPathText } from '../../foundation/match/repo-path';
import type { Context } from '../../repository/changesets/context';
import type { NewFile } from '../../repository/changesets/create-changeset';
import { dirstateOf } from '../../repository/dirstate/dirstate';
import { copySourceOf, findTarget, type PatchOptions, type PatchTarget } from './patch-target';
import { lineEndMode, patchText } from './patch-text';
import { formForHunks, readAsIs } from './working-form';

export type { PatchOptions };

export interface PatchResult {
  /** Undefined is a removal. */
  files: Map<RepoPath, NewFile | undefined>;
  /** For each file with rejected hunks, a patch of those. */
  rejects: Map<RepoPath, ByteString>;
  /** The working files that were patched in their stored form, and so need `[decode]`. */
  encoded: Set<RepoPath>;
  /** The files that were removed, and then made anew. */
  replaced: Set<RepoPath>;
  /** Why the patch was not applied whole. The files are then as far as it came. */
  failure?: HgError;
  /** Whether a hunk fitted only without some of its context. */
  hasFuzz?: boolean;
}

const EMPTY_FILE: NewFile = { data: NO_BYTES, flags: '' };

/** The hunks before the first whose lines do not match its header. */
function soundHunks(hunks: ParsedHunk[]): { hunks: ParsedHunk[]; mistake?: HgError } {
  const first = hunks.findIndex(({ miscount }) => miscount);
  return first < 0 ? { hunks } : { hunks: hunks.slice(0, first), mistake: hunks[first]!.miscount };
}

class Patcher implements PatchResult {
  readonly files: PatchResult['files'] = new Map();
  readonly rejects: PatchResult['rejects'] = new Map();
  readonly encoded = new Set<RepoPath>();
  readonly replaced = new Set<RepoPath>();
  hasFuzz = false;
  /** What had been patched when the sources of copies were read. */
  private earlier: PatchResult['files'] = new Map();

  constructor(
    private readonly base: Context,
    private readonly options: PatchOptions,
    private readonly patches: ParsedPatch[],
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
    if (!exists) return undefined;
    return { data: base.isWorking ? readAsIs(base.repo, path) : base.file(path).data(), flags: base.flags(path) };
  }

  /** The file as the patch has left it so far. */
  private current(path: RepoPath): NewFile | undefined {
    return this.files.has(path) ? this.files.get(path) : this.original(path);
  }

  private sourceOfCopy(path: RepoPath): NewFile | undefined {
    return this.earlier.has(path) ? this.earlier.get(path) : this.original(path);
  }

  /** hg reads the working sources of all copies at the first Git header, when it has not yet written the file above that. */
  noteSources(): void {
    if (this.base.isWorking) this.earlier = new Map(this.files);
  }

  /** A file where the path needs a folder, or in its place a folder that the patch takes nothing out of. */
  private findObstacle(path: RepoPath): FileError | undefined {
    const { root } = this.base.repo;
    if (!this.base.isWorking) return undefined;
    checkPath(root, path);
    if (parentFolders(path).some((folder) => this.current(folder))) return new FileError('ENOTDIR', root.join(path));
    const empties = ({ operation, oldName = '' }: ParsedPatch) =>
      (operation === 'delete' || operation === 'rename') && oldName.includes(`/${path}/`);
    const isFolder =
      root.stat(path)?.kind === 'directory' || [...this.rejects.keys()].some((one) => one.startsWith(`${path}/`));
    return isFolder && !this.patches.some(empties) ? new FileError('EISDIR', root.join(path)) : undefined;
  }

  private requireRoom(path: RepoPath): void {
    const obstacle = this.findObstacle(path);
    if (obstacle) throw obstacle;
  }

  /** Only what is tracked may be changed, since nothing could bring back another file. */
  private store(path: RepoPath, file: NewFile | undefined): void {
    const { base } = this;
    const isKnown = base.has(path) || (base.isWorking && dirstateOf(base.repo).entries.has(path));
    const isAtStake = base.isWorking ? this.original(path) !== undefined : !file;
    if (isAtStake && !isKnown && !this.files.has(path))
      throw new HgError('STATE', `cannot patch ${path}: file is not tracked`);
    if (file && this.files.has(path) && !this.files.get(path)) this.replaced.add(path);
    // Copies are recorded in the order of this map.
    if (file?.copiedFrom !== undefined) this.files.delete(path);
    this.files.set(path, file);
  }

  /** Applies a Git header that has no content below it. There is nothing to save as a reject, so mistakes are errors. */
  private applyHeader({ path, operation, copiedFrom }: PatchTarget, { flags }: ParsedPatch): void {
    if (operation === 'delete') return this.store(path, undefined);
    if (operation === 'modify') return flags === undefined ? undefined : this.changeFlags(path, flags);
    const source = copiedFrom === undefined ? EMPTY_FILE : this.sourceOfCopy(copiedFrom);
    if (operation === 'rename') this.store(copiedFrom!, undefined);
    if (!source) throw new HgError('STATE', `source file '${copiedFrom}' does not exist`);
    const obstacle = this.findObstacle(path);
    if (this.current(path) || obstacle?.code === 'EISDIR')
      throw new HgError('STATE', `cannot create ${path}: destination already exists`);
    if (obstacle) throw obstacle;
    this.store(path, { data: source.data, flags: flags ?? source.flags, copiedFrom });
  }

  private changeFlags(path: RepoPath, flags: FileFlags): void {
    const { base } = this;
    const file = this.current(path);
    if (file) return this.store(path, { ...file, flags });
    if (base.isWorking) throw new FileError('ENOENT', base.repo.root.join(path));
    throw new HgError('NO_SUCH_FILE', `${path}@${base.node}: not found in manifest`);
  }

  /** The content that hunks are applied to. Undefined, with a warning, if they all must be rejected. */
  private startingPoint({ path, operation, copiedFrom }: PatchTarget): NewFile | undefined {
    const { ui } = this;
    if (copiedFrom === undefined) this.requireRoom(path);
    const existing = this.current(path);
    const isNew = operation !== 'modify' && operation !== 'delete';
    const source = copiedFrom === undefined ? EMPTY_FILE : this.sourceOfCopy(copiedFrom);
    if (isNew && !(existing && source)) return source ?? EMPTY_FILE;
    if (!isNew && existing) return existing;
    if (!isNew)
      ui.warn(
        `unable to find '${path}' for patching\n(use '--prefix' to apply patch relative to the current directory)\n`,
      );
    return undefined;
  }

  private reject(path: RepoPath, rejected: ByteString[], total: number): void {
    this.rejects.set(path, `--- ${basename(path)}\n+++ ${basename(path)}\n${rejected.join('')}`);
    if (this.base.isWorking)
      this.ui.warn(`${rejected.length} out of ${total} hunks FAILED -- saving rejects to file ${path}.rej\n`);
  }

  /** Says of each part that the file which it would create is there already. */
  private warnOfTakenPath({ path, operation, copiedFrom }: PatchTarget, count: number): void {
    if (operation === 'modify' || operation === 'delete') return;
    const message =
      copiedFrom === undefined ? `file ${path} already exists` : `cannot create ${path}: destination already exists`;
    this.ui.warn(`${message}\n`.repeat(count));
  }

  private dataForHunks(path: RepoPath, current: Bytes, hunks: ParsedHunk[]): Bytes {
    if (!this.base.isWorking || this.encoded.has(path)) return current;
    const { data, isEncoded } = formForHunks(this.base.repo, path, current, hunks);
    if (isEncoded) this.encoded.add(path);
    return data;
  }

  /** Returns the new content, unless no part fits, and the text of each part that does not. */
  private patchData(target: PatchTarget, start: NewFile | undefined, { hunks, binary }: ParsedPatch) {
    const asWritten = (hunk: ParsedHunk) => hunk.header + formatHunkBody(hunk);
    if (!start) {
      const rejected = binary ? [binary.text] : hunks.map(asWritten);
      this.warnOfTakenPath(target, rejected.length);
      return { data: undefined, rejected };
    }
    if (binary) {
      const data = target.operation === 'delete' ? NO_BYTES : applyBinaryPatch(target.path, start.data, binary);
      return { data, rejected: [] };
    }
    const original = toByteString(this.dataForHunks(target.path, start.data, hunks));
    const { text, rejected, hasFuzz, hasMoved } = patchText(this.ui, target.path, original, hunks);
    if (hasFuzz) this.hasFuzz = true;
    return {
      data: rejected.length < hunks.length ? toBytes(text) : undefined,
      rejected: rejected.map(asWritten),
      hasMoved,
    };
  }

  /** A mistake in the patch, here or right after it as `cutShortBy`, leaves the file as it is. */
  private applyContent(target: PatchTarget, patch: ParsedPatch, cutShortBy?: HgError): void {
    const { path, operation, copiedFrom } = target;
    if (operation === 'rename') this.store(copiedFrom!, undefined);
    const start = this.startingPoint(target);
    this.ui.note(`patching file ${path}\n`);
    const { hunks, mistake = cutShortBy } = soundHunks(patch.hunks);
    const { data, rejected, hasMoved } = this.patchData(target, start, { ...patch, hunks });
    if (mistake) throw mistake;
    this.requireRoom(path);
    // A removal that fits only further down leaves the rest of the file.
    if (data && operation === 'delete' && !hasMoved) this.store(path, undefined);
    else if (data)
      this.store(path, { data, flags: patch.flags ?? start!.flags, copiedFrom: copiedFrom ?? start!.copiedFrom });
    if (rejected.length) this.reject(path, rejected, hunks.length || 1);
  }

  apply(patch: ParsedPatch, cutShortBy?: HgError): void {
    // A name that is no path of the repository is a mistake only if it is the one to patch.
    const exists = (path: RepoPath) => attempt(() => this.current(path), 'INPUT') !== undefined;
    const target = findTarget(patch, this.options, exists);
    if (hasContent(patch)) this.applyContent(target, patch, cutShortBy);
    else this.applyHeader(target, patch);
  }
}

/** Goes as far as it can. */
export function attemptPatch(base: Context, diff: ByteString, options: PatchOptions): PatchResult {
  lineEndMode(base.repo.ui);
  const { patches, failure } = parseReadablePart(diff);
  const patcher = new Patcher(base, options, patches);
  const { files, rejects, encoded, replaced } = patcher;
  try {
    // A copy's source that cannot be named stops the patch before it changes anything.
    for (const patch of patches) copySourceOf(patch, options);
    const firstGit = patches.findIndex(({ operation }) => operation);
    for (const [index, patch] of patches.entries()) {
      if (index === firstGit - 1) patcher.noteSources();
      patcher.apply(patch, patch === patches.at(-1) ? failure : undefined);
    }
  } catch (error) {
    if (!(error instanceof HgError)) throw error;
    return { files, rejects, encoded, replaced, failure: error };
  }
  return {
    files,
    rejects,
    encoded,
    replaced,
    hasFuzz: patcher.hasFuzz,
    failure: failure ?? (rejects.size ? new HgError('STATE', 'patch failed to apply') : undefined),
  };
}
