/** Decides what a merge or an update does with each file, by comparing both sides with a base. */
import { asNode, type FileFlags, type RepoPath, type Rev, WORKING_REV } from '../../foundation/base/types';
import type { Changeset, Context } from '../../repository/changesets/context';
import type { Status } from '../../repository/changesets/status';
import type { Manifest, ManifestEntry } from '../../repository/store/manifest';
import {
  type CopyFinder,
  type MergeCopies,
  type MergeSide,
  nameAfterMove,
  noMergeCopies,
  type SideCopies,
} from './merge-copies';

/** A missing path is a side that deleted the file, or a base that never had it. */
export interface MergeAction {
  type: 'merge' | 'changed-deleted' | 'deleted-changed';
  localPath?: RepoPath;
  otherPath?: RepoPath;
  basePath?: RepoPath;
  /** Whether the local file goes away, because the result has another name. */
  movesLocal?: boolean;
  base: Rev;
}

export type Action =
  | MergeAction
  | { type: 'keep' | 'keep-absent' | 'keep-new' | 'remove' | 'forget' }
  | { type: 'set-flags'; flags: FileFlags }
  /** `create` is a `get` that may meet an untracked file. */
  | { type: 'get' | 'create'; flags: FileFlags; backsUp?: boolean; base?: Rev }
  /** The file comes from another name, of the local or the other side, because its folder moved. */
  | { type: 'move-local' | 'get-moved'; flags: FileFlags; from: RepoPath }
  /** One side has a file here and the other a folder. The file is `renamed`. */
  | { type: 'path-conflict'; renamed: RepoPath; side: 'local' | 'other' };

/** The local file that goes away, because the result has another name. */
export function formerName(action: Action): RepoPath | undefined {
  if (action.type === 'move-local') return action.from;
  return action.type === 'merge' && action.movesLocal ? action.localPath : undefined;
}

export interface Plan extends Pick<MergeCopies, 'diverged' | 'renamedAndDeleted'> {
  actions: Map<RepoPath, Action>;
  /** Entries for the merge state, which the commit reads. */
  notes: [path: RepoPath, key: string, value: string][];
}

export interface PlanOptions {
  /** Whether the result has two parents. */
  isBranchMerge: boolean;
  /** Whether the other side wins a change against a deletion without a prompt. */
  acceptsOther: boolean;
  /** Missing if copies are not followed. */
  findCopies?: CopyFinder;
}

/** Stand for uncommitted content. No stored file has these nodes. */
const ADDED_NODE = asNode('+'.repeat(40));
const MODIFIED_NODE = asNode('!'.repeat(40));

export function workingSide(working: Context, { added, modified, removed, deleted }: Status): MergeSide {
  const edits = new Map<RepoPath, Omit<ManifestEntry, 'path'> | undefined>();
  for (const path of added) edits.set(path, { node: ADDED_NODE, flags: working.flags(path) });
  for (const path of modified) edits.set(path, { node: MODIFIED_NODE, flags: working.flags(path) });
  for (const path of [...removed, ...deleted]) edits.set(path, undefined);
  return { context: working, manifest: working.p1.manifest.with(edits) };
}

/** Tells the commit that a file's revision is the other side's. */
const FROM_OTHER = ['filenode-source', 'other'] as const;
/** Tells the commit that one side deleted a file, so that keeping it needs a new revision. */
const REMOVAL_CANDIDATE = ['merge-removal-candidate', 'yes'] as const;

/** The action for a file that the base and both sides have. Undefined if it must be merged. */
export function actionWithoutMerge(
  mine: ManifestEntry,
  theirs: ManifestEntry,
  original: ManifestEntry,
): Action | undefined {
  const isEditedHere = mine.node !== original.node;
  const isEditedThere = theirs.node !== original.node;
  if (!isEditedThere && theirs.flags === original.flags) return { type: 'keep' };
  if (isEditedHere && isEditedThere) return undefined;
  const isChangedHere = isEditedHere || mine.flags !== original.flags;
  // One side's content goes with the other's executable bit, but not with its link flag.
  if (isChangedHere && (mine.flags + theirs.flags + original.flags).includes('l')) return undefined;
  if (!isEditedThere) return { type: 'set-flags', flags: theirs.flags };
  return { type: 'get', flags: isChangedHere ? mine.flags : theirs.flags };
}

/** The opposite side's files that are dealt with under one of this side's names. */
const namesClaimedBy = ({ copies, carried }: SideCopies) => new Set([...copies.values(), ...carried.values()]);

class Planner {
  readonly plan: Plan;
  private readonly claimedByLocal: Set<RepoPath>;
  private readonly claimedByOther: Set<RepoPath>;

  constructor(
    private readonly local: Manifest,
    private readonly other: Manifest,
    private readonly base: { rev: Rev; manifest: Manifest },
    private readonly copies: MergeCopies,
    private readonly options: PlanOptions,
  ) {
    this.plan = {
      actions: new Map(),
      notes: [],
      diverged: copies.diverged,
      renamedAndDeleted: copies.renamedAndDeleted,
    };
    this.claimedByLocal = namesClaimedBy(copies.local);
    this.claimedByOther = namesClaimedBy(copies.other);
  }

  private act(path: RepoPath, action: Action, note?: readonly [key: string, value: string]): void {
    this.plan.actions.set(path, action);
    if (note && this.options.isBranchMerge) this.plan.notes.push([path, ...note]);
  }

  private merge(
    path: RepoPath,
    localPath: RepoPath,
    otherPath: RepoPath,
    basePath?: RepoPath,
    movesLocal = false,
  ): void {
    this.act(path, { type: 'merge', localPath, otherPath, basePath, movesLocal, base: this.base.rev });
  }

  inBoth(mine: ManifestEntry, theirs: ManifestEntry): void {
    const { path } = mine;
    const original = this.base.manifest.get(path);
    const localSource = this.copies.local.copies.get(path);
    const otherSource = this.copies.other.copies.get(path);
    if (!original) return this.merge(path, path, path, localSource ?? otherSource);
    // A copy that replaced the base's file takes the changes to its source, and not those to the file it replaced.
    if (localSource !== undefined) return this.merge(path, path, localSource, localSource);
    if (otherSource !== undefined) return this.merge(path, otherSource, path, otherSource);
    const action = actionWithoutMerge(mine, theirs, original);
    if (action) this.act(path, action, action.type === 'get' ? FROM_OTHER : undefined);
    else this.merge(path, path, path, path);
  }

  /** Returns whether a copy or a moved folder settles a file that only the local side has. */
  private followLocalName({ path, flags }: ManifestEntry): boolean {
    if (this.claimedByOther.has(path)) return true;
    const carriedTo = this.copies.local.carried.get(path);
    const source = this.copies.local.copies.get(path);
    if (carriedTo === undefined) {
      if (source === undefined) return false;
      this.merge(path, path, source, source);
    } else if (this.other.get(carriedTo)) this.merge(carriedTo, path, carriedTo, undefined, true);
    else this.act(carriedTo, { type: 'move-local', from: path, flags });
    return true;
  }

  /** Returns whether a copy or a moved folder settles a file that only the other side has. */
  private followOtherName({ path, flags }: ManifestEntry): boolean {
    if (this.claimedByLocal.has(path)) return true;
    const carriedTo = this.copies.other.carried.get(path);
    const source = this.copies.other.copies.get(path);
    if (carriedTo === undefined) {
      if (source === undefined) return false;
      this.merge(path, source, path, source, !this.other.get(source));
    } else if (this.local.get(carriedTo)) this.merge(carriedTo, carriedTo, path);
    else this.act(carriedTo, { type: 'get-moved', from: path, flags });
    return true;
  }

  private deletedThere({ path, node }: ManifestEntry, original: ManifestEntry): void {
    if (node === original.node) this.act(path, { type: node === ADDED_NODE ? 'forget' : 'remove' }, REMOVAL_CANDIDATE);
    else if (this.options.acceptsOther) this.act(path, { type: 'remove' });
    else
      this.act(
        path,
        { type: 'changed-deleted', localPath: path, basePath: path, base: this.base.rev },
        REMOVAL_CANDIDATE,
      );
  }

  private deletedHere({ path, node, flags }: ManifestEntry, original: ManifestEntry): void {
    if (node === original.node) return this.act(path, { type: 'keep-absent' }, REMOVAL_CANDIDATE);
    const movedTo = nameAfterMove(this.copies.local, path);
    if (movedTo !== undefined && this.local.get(movedTo)) this.merge(movedTo, movedTo, path, path);
    else if (this.options.acceptsOther) this.act(path, { type: 'create', flags });
    else
      this.act(
        path,
        { type: 'deleted-changed', otherPath: path, basePath: path, base: this.base.rev },
        REMOVAL_CANDIDATE,
      );
  }

  onlyLocal(mine: ManifestEntry): void {
    if (this.followLocalName(mine)) return;
    const original = this.base.manifest.get(mine.path);
    if (original) this.deletedThere(mine, original);
    else this.act(mine.path, { type: 'keep-new' });
  }

  onlyOther(theirs: ManifestEntry): void {
    if (this.followOtherName(theirs)) return;
    const original = this.base.manifest.get(theirs.path);
    if (original) this.deletedHere(theirs, original);
    else this.act(theirs.path, { type: 'create', flags: theirs.flags, base: this.base.rev });
  }
}

/** Without a base, the local side itself is the base, so that the other side always wins. */
export function planMerge(
  local: MergeSide,
  other: Changeset,
  base: Changeset | undefined,
  options: PlanOptions,
  isOneOfSeveral = false,
): Plan {
  const copies =
    options.findCopies && base
      ? options.findCopies(local, { context: other, manifest: other.manifest }, base)
      : noMergeCopies();
  other.repo.ui.note('resolving manifests\n');
  const planner = new Planner(
    local.manifest,
    other.manifest,
    base ?? { rev: WORKING_REV, manifest: local.manifest },
    copies,
    options,
  );
  // Files that the other side left as in the base are skipped, unless an auction needs a bid for each.
  const plansEveryFile =
    !base || isOneOfSeveral || [other.rev, ...local.context.parents.map(({ rev }) => rev)].includes(base.rev);
  const touched = plansEveryFile ? undefined : new Set(base.manifest.changesTo(other.manifest).map(({ path }) => path));
  const matters = (path: RepoPath) =>
    !touched || touched.has(path) || touched.has(copies.local.copies.get(path) ?? '') || copies.local.carried.has(path);
  for (const { path, before, after } of local.manifest.changesTo(other.manifest)) {
    if (!matters(path)) continue;
    if (before && after) planner.inBoth(before, after);
    else if (before) planner.onlyLocal(before);
    else planner.onlyOther(after!);
  }
  return planner.plan;
}
