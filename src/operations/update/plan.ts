/** Decides what a merge or an update does with each file, by comparing both sides with a base. */
import { type FileFlags, type RepoPath, type Rev, WORKING_REV } from '../../foundation/base/types';
import type { Changeset, Context } from '../../repository/changesets/context';
import type { Status } from '../../repository/changesets/status';
import type { Manifest, ManifestEntry } from '../../repository/store/manifest';
import { findMergeCopies, type MergeCopies, type MergeSide, noMergeCopies } from './merge-copies';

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
  | { type: 'move-local' | 'get-moved'; flags: FileFlags; from: RepoPath };

export interface Plan extends Pick<MergeCopies, 'diverged' | 'renamedAndDeleted'> {
  actions: Map<RepoPath, Action>;
  /** What the commit must know of a file. */
  notes: [path: RepoPath, key: string, value: string][];
}

export interface PlanOptions {
  /** Whether the result has two parents. */
  isBranchMerge: boolean;
  /** Whether the other side wins a change against a deletion unasked. */
  acceptsOther: boolean;
  followsCopies: boolean;
}

/** No stored file has these nodes. */
const [ADDED_NODE, MODIFIED_NODE] = ['+'.repeat(40), '!'.repeat(40)];

export function workingSide(working: Context, { added, modified, removed, deleted }: Status): MergeSide {
  const edits = new Map<RepoPath, Omit<ManifestEntry, 'path'> | undefined>();
  for (const path of added) edits.set(path, { node: ADDED_NODE, flags: working.flags(path) });
  for (const path of modified) edits.set(path, { node: MODIFIED_NODE, flags: working.flags(path) });
  for (const path of [...removed, ...deleted]) edits.set(path, undefined);
  return { context: working, manifest: working.p1.manifest.with(edits) };
}

class Planner {
  readonly plan: Plan;
  private readonly localSources: Set<RepoPath>;
  private readonly otherSources: Set<RepoPath>;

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
    [this.localSources, this.otherSources] = [copies.local, copies.other].map(
      (side) => new Set([...side.copies.values(), ...side.carried.values()]),
    ) as [Set<RepoPath>, Set<RepoPath>];
  }

  private act(path: RepoPath, action: Action, note?: [key: string, value: string]): void {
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
    if (!original)
      return this.merge(path, path, path, this.copies.local.copies.get(path) ?? this.copies.other.copies.get(path));
    const isUntouched = ({ node, flags }: ManifestEntry) => node === original.node && flags === original.flags;
    const hasNoLink = !(mine.flags + theirs.flags + original.flags).includes('l');
    const get = (flags: FileFlags) => this.act(path, { type: 'get', flags }, ['filenode-source', 'other']);
    if (isUntouched(theirs)) this.act(path, { type: 'keep' });
    else if (isUntouched(mine) && mine.node !== theirs.node) get(theirs.flags);
    else if (isUntouched(mine) || (hasNoLink && theirs.node === original.node))
      this.act(path, { type: 'set-flags', flags: theirs.flags });
    else if (hasNoLink && mine.node === original.node) get(mine.flags);
    else this.merge(path, path, path, path);
  }

  onlyLocal({ path, node, flags }: ManifestEntry): void {
    if (this.otherSources.has(path)) return;
    const [carriedTo, source, original] = [
      this.copies.local.carried.get(path),
      this.copies.local.copies.get(path),
      this.base.manifest.get(path),
    ];
    const mayReturn: [string, string] = ['merge-removal-candidate', 'yes'];
    if (carriedTo !== undefined) {
      if (this.other.get(carriedTo)) this.merge(carriedTo, path, carriedTo, undefined, true);
      else this.act(carriedTo, { type: 'move-local', from: path, flags });
    } else if (source !== undefined) this.merge(path, path, source, source);
    else if (!original) this.act(path, { type: 'keep-new' });
    else if (node === original.node) this.act(path, { type: node === ADDED_NODE ? 'forget' : 'remove' }, mayReturn);
    else if (this.options.acceptsOther) this.act(path, { type: 'remove' });
    else this.act(path, { type: 'changed-deleted', localPath: path, basePath: path, base: this.base.rev }, mayReturn);
  }

  onlyOther({ path, node, flags }: ManifestEntry): void {
    if (this.localSources.has(path)) return;
    const [carriedTo, source, original] = [
      this.copies.other.carried.get(path),
      this.copies.other.copies.get(path),
      this.base.manifest.get(path),
    ];
    const mayReturn: [string, string] = ['merge-removal-candidate', 'yes'];
    const [from, to] = [...this.copies.local.movedFolders].find(([folder]) => path.startsWith(folder)) ?? [];
    const movedTo = from === undefined ? undefined : to + path.slice(from.length);
    if (carriedTo !== undefined) {
      if (this.local.get(carriedTo)) this.merge(carriedTo, carriedTo, path);
      else this.act(carriedTo, { type: 'get-moved', from: path, flags });
    } else if (source !== undefined) this.merge(path, source, path, source, !this.other.get(source));
    else if (!original) this.act(path, { type: 'create', flags, base: this.base.rev });
    else if (node === original.node) this.act(path, { type: 'keep-absent' }, mayReturn);
    else if (movedTo !== undefined && this.local.get(movedTo)) this.merge(movedTo, movedTo, path, path);
    else if (this.options.acceptsOther) this.act(path, { type: 'create', flags });
    else this.act(path, { type: 'deleted-changed', otherPath: path, basePath: path, base: this.base.rev }, mayReturn);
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
    options.followsCopies && base
      ? findMergeCopies(local, { context: other, manifest: other.manifest }, base)
      : noMergeCopies();
  other.repo.ui.note('resolving manifests\n');
  const planner = new Planner(
    local.manifest,
    other.manifest,
    base ?? { rev: WORKING_REV, manifest: local.manifest },
    copies,
    options,
  );
  // What the other side left as in the base needs no action, unless several bases must each have their say.
  const isNear =
    !base || isOneOfSeveral || [other.rev, ...local.context.parents.map(({ rev }) => rev)].includes(base.rev);
  const touched = isNear ? undefined : new Set(base.manifest.changesTo(other.manifest).map(({ path }) => path));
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
