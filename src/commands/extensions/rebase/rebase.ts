import { byKey } from '../../../foundation/base/collections';
import { type ByteString, type NodeId, NULL_REV, type Rev, WORKING_REV } from '../../../foundation/base/types';
import type { MessageForm } from '../../../operations/commit/commit-message';
import type { Replacement } from '../../../operations/rewrite/markers';
import { commitVersionOf, conflictError, isEmpty, replay, updateHashes } from '../../../operations/rewrite/replay';
import { retire, showNodeChanges } from '../../../operations/rewrite/retire';
import { cleanUpdate, mergeInto, UPDATE_LABELS } from '../../../operations/update/update';
import { Context } from '../../../repository/changesets/context';
import { activeBookmark, bookmarksOf } from '../../../repository/names/bookmarks';
import { setActiveBookmark } from '../../../repository/names/name-writes';
import { Repository } from '../../../repository/repository';
import { forgetUndo } from '../../../repository/transactions/transaction';
import { setParents, setWorkingBranch } from '../../../repository/workdir/tracking';
import { workingParentRevs } from '../../../repository/working-parents';
import { landingFor, placeOf, type RebaseGraph } from './parents';
import { findObsoleteSources, type ObsoleteSources, orderOf, successorRevs } from './plan';
import { clearRebaseState, COLLAPSE_MESSAGE_FILE, type Move, type RebaseState, saveRebaseState } from './state';

export interface RebaseOptions {
  /** A changeset in one line. */
  describe(context: Context): Promise<ByteString>;
  edits?: boolean;
  /** The description of a collapse. */
  message?: ByteString;
  template?: ByteString;
}

const LABELS = ['dest', 'source', 'parent of source'];

function replacementsOf(repo: Repository, moved: [Rev, Move][], collapsed: Rev | undefined): Replacement[] {
  const replacements: Replacement[] = [];
  const joined: NodeId[] = [];
  for (const [source, { result, isSkipped }] of moved) {
    const node = repo.node(source);
    if (isSkipped) replacements.push({ old: [node], successors: [] });
    else if (collapsed === undefined) replacements.push({ old: [node], successors: [repo.node(result!)] });
    else joined.push(node);
  }
  if (collapsed !== undefined) replacements.push({ old: joined, successors: [repo.node(collapsed)] });
  return replacements;
}

/** Carries out a rebase, from its start or from where it stopped. */
export class Rebase {
  private readonly obsolete: ObsoleteSources;
  private readonly graph: RebaseGraph;
  /** Each source in one line. They are made at the start, since the first commit takes the tag `tip` away. */
  private readonly titles = new Map<Rev, ByteString>();

  /** `repo` must be unfiltered: a source may become hidden while the rebase is stopped. */
  constructor(
    private readonly repo: Repository,
    private readonly state: RebaseState,
    private readonly options: RebaseOptions,
  ) {
    this.obsolete = findObsoleteSources(repo, state);
    this.graph = {
      get length() {
        return repo.length;
      },
      parents: (rev) => repo.parents(rev),
      moves: state.moves,
      versionsOf: (rev) => successorRevs(repo, rev),
      isSettled: (rev) => this.obsolete.settled.has(rev),
      describe: (rev) => `${rev}:${repo.context(rev).shortName}`,
    };
  }

  private async commit(source: Context, message: ByteString, edit: MessageForm | undefined): Promise<Rev | undefined> {
    const { repo, state } = this;
    const kept = ['source', 'intermediate-source', ...(state.keepsBranches ? ['branch'] : [])];
    const extra = new Map([...source.extra].filter(([key]) => kept.includes(key))).set('rebase_source', source.node);
    const successorOf = (rev: Rev) => (state.moves.get(rev)?.isSkipped ? undefined : state.moves.get(rev)?.result);
    const rev = await commitVersionOf(source, 'rebase', {
      message: state.collapses ? message : updateHashes(repo, message, successorOf),
      edit,
      extra,
    });
    setWorkingBranch(repo, repo.context(rev ?? WORKING_REV).branch);
    return rev;
  }

  /** With `isMerged` the working directory has the changes already. */
  private async copy(source: Context, move: Move, isMerged: boolean): Promise<void> {
    const { repo, state, options } = this;
    const { ui } = repo;
    const title = this.titles.get(source.rev)!;
    ui.status(`rebasing ${title}\n`);
    const { parents, base } = placeOf(this.graph, source.rev);
    const [parent, secondParent] = parents;
    const isInPlace = workingParentRevs(repo)[0] === parent;
    saveRebaseState(repo, state);
    if (!isInPlace) await cleanUpdate(repo, parent);
    if (!isMerged || !isInPlace) {
      const copiesFrom = state.collapses ? parent : undefined;
      const isClean = await replay(source, LABELS, { base, secondParent, copiesFrom });
      if (!isClean) throw conflictError('rebase');
    }
    setParents(repo, parent, state.collapses ? NULL_REV : secondParent);
    if (state.collapses) {
      move.result = parent;
      return;
    }
    const form = secondParent === NULL_REV ? 'rebase.normal' : 'rebase.merge';
    const rev = await this.commit(source, source.description, options.edits ? form : undefined);
    if (rev === undefined) ui.warn(`note: not rebasing ${title}, its destination already has all its changes\n`);
    else if (isEmpty(repo.context(rev)))
      ui.warn(`note: created empty successor for ${title}, its destination already has all its changes\n`);
    move.result = rev ?? parent;
    move.isSkipped = rev === undefined;
  }

  /** If a source needs no copy, records that in its move and returns the reason. */
  private async skipIfNeedless(source: Context, move: Move): Promise<ByteString | undefined> {
    const { repo, options } = this;
    const { settled, superseded } = this.obsolete;
    const { rev } = source;
    const title = this.titles.get(rev)!;
    if (move.result === rev) return `already rebased ${title}`;
    if (superseded.has(rev)) {
      move.isSkipped = true;
      return `note: not rebasing ${title} and its descendants as this would cause divergence`;
    }
    if (settled.has(rev)) {
      const successor = settled.get(rev);
      move.result = Math.max(...[source.p1, source.p2].map((parent) => landingFor(this.graph, rev, parent.rev)));
      move.isSkipped = true;
      const reason =
        successor === undefined
          ? 'it has no successor'
          : `already in destination as ${await options.describe(repo.context(successor))}`;
      return `note: not rebasing ${title}, ${reason}`;
    }
    return move.result === undefined ? undefined : `already rebased ${title} as ${repo.context(move.result).shortName}`;
  }

  async moveAll(isResuming: boolean): Promise<void> {
    const { repo, state, options } = this;
    if (activeBookmark(repo) !== undefined) setActiveBookmark(repo, undefined);
    if (state.collapses && !isResuming) repo.hg.write(COLLAPSE_MESSAGE_FILE, options.message ?? '');
    saveRebaseState(repo, state);
    for (const rev of state.moves.keys()) this.titles.set(rev, await options.describe(repo.context(rev)));
    let isMerged = isResuming;
    for (const rev of repo.ui.track('rebasing', 'changesets', orderOf(repo, state))) {
      const source = repo.context(rev);
      const move = state.moves.get(rev)!;
      const reason = await this.skipIfNeedless(source, move);
      if (reason) {
        repo.ui.status(`${reason}\n`);
        continue;
      }
      await this.copy(source, move, isMerged);
      isMerged = false;
    }
    saveRebaseState(repo, state);
    repo.ui.note('rebase merging completed\n');
    if (state.collapses) state.collapsed = await this.collapse();
  }

  private async collapse(): Promise<Rev | undefined> {
    const { repo, state, options } = this;
    const sources = [...state.moves].sort(byKey);
    const given = options.message || repo.hg.readString(COLLAPSE_MESSAGE_FILE);
    const listed = sources
      .filter(([, { isSkipped }]) => !isSkipped)
      .map(([rev]) => `\n* ${repo.context(rev).description}`);
    const [firstSource] = sources[0]!;
    const [lastSource] = sources.at(-1)!;
    setParents(repo, placeOf(this.graph, firstSource).parents[0], state.outsideParent);
    const edit = options.edits || !given ? 'rebase.collapse' : undefined;
    const rev = await this.commit(repo.context(lastSource), given || `Collapsed revision${listed.join('')}`, edit);
    if (rev !== undefined) for (const [, move] of sources) move.result = rev;
    return rev;
  }

  /** Ends the rebase with the changesets that have moved so far. */
  async finish(): Promise<void> {
    const { repo, state, options } = this;
    const { ui } = repo;
    const home = state.moves.get(state.startedAt)?.result ?? state.startedAt;
    if (home !== workingParentRevs(repo)[0]) {
      ui.note('update back to initial working directory parent\n');
      await mergeInto(repo, home, { check: 'linear', labels: UPDATE_LABELS });
    }
    const moved = [...state.moves].filter(([rev, { result }]) => result !== undefined && result !== rev).sort(byKey);
    const replacements = replacementsOf(repo, moved, state.collapsed);
    const results = new Map(moved.map(([rev, { result }]) => [rev, result!]));
    await showNodeChanges(repo, 'rebase', options.template, replacements);
    await retire(repo, 'rebase', state.keeps ? [] : replacements, results);
    clearRebaseState(repo);
    if (state.collapses) repo.hg.remove(COLLAPSE_MESSAGE_FILE);
    forgetUndo(repo);
    ui.note('rebase completed\n');
    const skipped = [...state.moves.values()].filter(({ isSkipped }) => isSkipped).length;
    if (skipped) ui.note(`${skipped} revisions have been skipped\n`);
    if (bookmarksOf(repo).get(state.bookmark ?? '') === workingParentRevs(repo)[0])
      setActiveBookmark(repo, state.bookmark);
  }
}
