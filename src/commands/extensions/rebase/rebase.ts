import { ascending, byKey, isAny } from '../../../foundation/base/collections';
import { type ByteString, NULL_REV, type Rev, WORKING_REV } from '../../../foundation/base/types';
import type { MessageForm } from '../../../operations/commit/commit-message';
import { cleanUpdate, mergeInto, UPDATE_LABELS } from '../../../operations/update/update';
import { activeBookmark, bookmarksOf } from '../../../repository/names/bookmarks';
import { Context } from '../../../repository/changesets/context';
import { descendants, rootsOf } from '../../../repository/graph/graph';
import { setActiveBookmark } from '../../../repository/names/name-writes';
import { phaseOf, PUBLIC } from '../../../repository/names/phases';
import { Repository } from '../../../repository/repository';
import { workingParentRevs } from '../../../repository/working-parents';
import { setParents, setWorkingBranch } from '../../../repository/workdir/tracking';
import { forgetUndo } from '../../../repository/transactions/transaction';
import type { Replacement } from '../../../operations/rewrite/markers';
import { commitVersionOf, conflictError, isEmpty, replay, updateHashes } from '../../../operations/rewrite/replay';
import { retire, showNodeChanges } from '../../../operations/rewrite/retire';
import { backupTopic, strip } from '../../../operations/rewrite/strip';
import { landingFor, placeOf } from './parents';
import { findObsoleteSources, type ObsoleteSources, orderOf } from './plan';
import { clearRebaseState, type Move, readRebaseState, type RebaseState, saveRebaseState } from './state';

/** Carries out a rebase, from its start or from where it stopped. */
export interface RebaseOptions {
  /** A changeset in one line. */
  describe(context: Context): Promise<ByteString>;
  edits?: boolean;
  /** For a collapse. */
  message?: ByteString;
  template?: ByteString;
}

const LABELS = ['dest', 'source', 'parent of source'];

export class Rebase {
  private readonly obsolete: ObsoleteSources;
  /** As they were at the start, when one may have been the tip. */
  private readonly titles = new Map<Rev, ByteString>();

  /** `repo` shows hidden changesets, as some of the rebase's may become that. */
  constructor(
    private readonly repo: Repository,
    private readonly state: RebaseState,
    private readonly options: RebaseOptions,
  ) {
    this.obsolete = findObsoleteSources(repo, state);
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
    const { parents, base } = placeOf(repo, state, source.rev, this.obsolete.settled);
    const [parent, secondParent] = parents;
    const isInPlace = workingParentRevs(repo)[0] === parent;
    saveRebaseState(repo, state);
    if (!isInPlace) await cleanUpdate(repo, parent);
    if (
      !(isMerged && isInPlace) &&
      !(await replay(source, LABELS, { base, secondParent, copiesFrom: state.collapses ? parent : undefined }))
    )
      throw conflictError('rebase');
    setParents(repo, parent, state.collapses ? NULL_REV : secondParent);
    if (state.collapses) return void (move.result = parent);
    const rev = await this.commit(
      source,
      source.description,
      options.edits ? `rebase.${secondParent === NULL_REV ? 'normal' : 'merge'}` : undefined,
    );
    if (rev === undefined) ui.warn(`note: not rebasing ${title}, its destination already has all its changes\n`);
    else if (isEmpty(repo.context(rev)))
      ui.warn(`note: created empty successor for ${title}, its destination already has all its changes\n`);
    Object.assign(move, { result: rev ?? parent, isSkipped: rev === undefined });
  }

  /** Says why a changeset needs no copy. Undefined if it needs one. */
  private async excuse(source: Context, move: Move): Promise<ByteString | undefined> {
    const { repo, state, options } = this;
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
      Object.assign(move, {
        isSkipped: true,
        result: Math.max(...[source.p1, source.p2].map((parent) => landingFor(repo, state, rev, parent.rev))),
      });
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
    if (state.collapses && !isResuming) repo.hg.write('last-message.txt', options.message ?? '');
    saveRebaseState(repo, state);
    for (const rev of state.moves.keys()) this.titles.set(rev, await options.describe(repo.context(rev)));
    let isMerged = isResuming;
    for (const rev of repo.ui.track('rebasing', 'changesets', orderOf(repo, state))) {
      const [source, move] = [repo.context(rev), state.moves.get(rev)!];
      const excuse = await this.excuse(source, move);
      if (excuse) repo.ui.status(`${excuse}\n`);
      else await this.copy(source, move, isMerged);
      isMerged &&= !!excuse;
    }
    saveRebaseState(repo, state);
    repo.ui.note('rebase merging completed\n');
    if (state.collapses) state.collapsed = await this.collapse();
  }

  private async collapse(): Promise<Rev | undefined> {
    const { repo, state, options } = this;
    const sources = [...state.moves].sort(byKey);
    const given = options.message || repo.hg.readString('last-message.txt');
    const listed = sources
      .filter(([, { isSkipped }]) => !isSkipped)
      .map(([rev]) => `\n* ${repo.context(rev).description}`);
    setParents(repo, placeOf(repo, state, sources[0]![0], this.obsolete.settled).parents[0], state.outsideParent);
    const edit = options.edits || !given ? 'rebase.collapse' : undefined;
    const rev = await this.commit(
      repo.context(sources.at(-1)![0]),
      given || `Collapsed revision${listed.join('')}`,
      edit,
    );
    for (const [, move] of rev === undefined ? [] : sources) move.result = rev;
    return rev;
  }

  /** Ends the rebase with the changesets that have moved so far. */
  async finish(): Promise<void> {
    const { repo, state, options } = this;
    const { ui } = repo;
    const { collapsed } = state;
    const home = state.moves.get(state.startedAt)?.result ?? state.startedAt;
    if (home !== workingParentRevs(repo)[0]) {
      ui.note('update back to initial working directory parent\n');
      await mergeInto(repo, home, { check: 'linear', labels: UPDATE_LABELS });
    }
    const moved = [...state.moves].filter(([rev, { result }]) => result !== undefined && result !== rev).sort(byKey);
    const replacements: Replacement[] = moved.flatMap(([rev, { result, isSkipped }]) =>
      collapsed === undefined || isSkipped
        ? { old: [repo.node(rev)], successors: isSkipped ? [] : [repo.node(result!)] }
        : [],
    );
    if (collapsed !== undefined)
      replacements.push({
        old: moved.filter(([, { isSkipped }]) => !isSkipped).map(([rev]) => repo.node(rev)),
        successors: [repo.node(collapsed)],
      });
    await showNodeChanges(repo, 'rebase', options.template, replacements);
    await retire(
      repo,
      'rebase',
      state.keeps ? [] : replacements,
      new Map(moved.map(([rev, { result }]) => [rev, result!])),
    );
    clearRebaseState(repo);
    if (state.collapses) repo.hg.remove('last-message.txt');
    forgetUndo(repo);
    ui.note('rebase completed\n');
    const skipped = [...state.moves.values()].filter(({ isSkipped }) => isSkipped).length;
    if (skipped) ui.note(`${skipped} revisions have been skipped\n`);
    if (bookmarksOf(repo).get(state.bookmark ?? '') === workingParentRevs(repo)[0])
      setActiveBookmark(repo, state.bookmark);
  }
}

async function undoMoves(repo: Repository, { moves, startedAt, bookmark }: RebaseState): Promise<void> {
  const { ui } = repo;
  const copies = new Set(
    [...moves].flatMap(([rev, { result, destination }]) =>
      result === undefined || result === rev || result === destination ? [] : [result],
    ),
  );
  const published = [...copies]
    .filter((rev) => phaseOf(repo, rev) === PUBLIC)
    .map((rev) => repo.context(rev).shortName);
  const isFollowed = isAny(descendants(repo, copies), (rev) => !copies.has(rev));
  if (published.length) ui.warn(`warning: can't clean up public changesets ${published.join(', ')}\n`);
  if (isFollowed) ui.warn("warning: new changesets detected on destination branch, can't strip\n");
  if (!published.length && !isFollowed) {
    const [parent] = workingParentRevs(repo);
    // Whoever has gone elsewhere since stays there.
    if (
      parent === startedAt ||
      copies.has(parent) ||
      isAny(moves.values(), ({ destination }) => destination === parent)
    )
      await cleanUpdate(repo, startedAt);
    await strip(
      repo,
      rootsOf(repo, [...copies].sort(ascending)).map((rev) => repo.node(rev)),
      backupTopic(repo, 'backup'),
    );
  }
  if (bookmark !== undefined && bookmarksOf(repo).has(bookmark)) setActiveBookmark(repo, bookmark);
}

export async function abortRebase(view: Repository): Promise<void> {
  const repo = view.unfiltered;
  const state = readRebaseState(repo);
  try {
    if (state) await undoMoves(repo, state);
  } finally {
    clearRebaseState(repo);
    if (state?.collapses) repo.hg.remove('last-message.txt');
    repo.ui.warn(
      state ? 'rebase aborted\n' : 'rebase aborted (no revision is removed, only broken state is cleared)\n',
    );
  }
}
