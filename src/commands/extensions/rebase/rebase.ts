import { byKey } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import { type ByteString, NULL_REV, type Rev } from '../../../foundation/base/types';
import type { MessageForm } from '../../../operations/commit/commit-message';
import { ConflictInMemory } from '../../../operations/merge/in-memory';
import { isInOneTransaction } from '../../../operations/rewrite/one-transaction';
import { conflictError, isEmpty, updateHashes } from '../../../operations/rewrite/replay';
import { requireClean } from '../../../operations/unfinished';
import type { Context } from '../../../repository/changesets/context';
import { activeBookmark } from '../../../repository/names/bookmarks';
import { setActiveBookmark } from '../../../repository/names/name-writes';
import { DRAFT, phaseOf } from '../../../repository/names/phases';
import type { Repository } from '../../../repository/repository';
import { workingParentRevs } from '../../../repository/working-parents';
import { summarizeInOneLine } from '../../framework/display/one-line';
import { extensionSetting } from '../settings';
import { type Bench, workingBench } from './bench';
import { landingFor, type Placement, placeOf, type RebaseGraph } from './parents';
import { findObsoleteSources, type ObsoleteSources, orderOf, successorRevs } from './plan';
import { clearRebaseState, type Move, type RebaseState, saveRebaseState } from './state';

export interface RebaseOptions {
  edits?: boolean;
  /** The description of a collapse. */
  message: ByteString;
  keepsEmpty: boolean;
  /** A trial ends at a conflict, where another rebase in memory goes on in the working directory. */
  isTrial?: boolean;
}

/** The extras that a copy has from its source. */
const KEPT_EXTRAS = ['source', 'intermediate-source'];

const describe = (context: Context) => summarizeInOneLine(context, 'rebase');

/** Makes the copies of a rebase, from its start or from where it stopped. */
export class Rebase {
  /** Unfiltered, as a source may become hidden on the way. */
  readonly repo: Repository;
  bench: Bench;
  /** Whether the working directory may have the changes of the next source already. */
  isResuming = false;
  private obsoleteSources: ObsoleteSources | undefined;
  private readonly graph: RebaseGraph;
  /** Each source and successor in one line. They are made at the start, since the first commit takes the tag `tip` away. */
  private readonly titles = new Map<Rev, ByteString>();

  constructor(
    private readonly view: Repository,
    readonly state: RebaseState,
    private readonly options: RebaseOptions,
  ) {
    const repo = view.unfiltered;
    this.repo = repo;
    this.bench = workingBench(repo);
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

  /** Found on first use, as a rebase that would cause divergence can still be stopped. */
  private get obsolete(): ObsoleteSources {
    this.obsoleteSources ??= findObsoleteSources(this.view, this.state);
    return this.obsoleteSources;
  }

  private commit(source: Context, message: ByteString, edit: MessageForm | undefined): Promise<Rev | undefined> {
    const { repo, state, options } = this;
    const kept = state.keepsBranches ? [...KEPT_EXTRAS, 'branch'] : KEPT_EXTRAS;
    const extra = new Map([...source.extra].filter(([key]) => kept.includes(key)));
    if (extensionSetting(repo.ui.config, 'rebase.store-source')) extra.set('rebase_source', source.node);
    const { user, date, rev } = source;
    const phase = Math.max(phaseOf(repo, rev), DRAFT);
    return this.bench.commit({ message, edit, user, date, extra, phase, allowsEmpty: options.keepsEmpty });
  }

  private leaveMemory(): void {
    const { repo } = this;
    repo.ui.status('hit merge conflicts; rebasing that commit again in the working copy\n');
    try {
      requireClean(repo);
    } catch (error) {
      clearRebaseState(repo);
      throw error;
    }
    this.bench = workingBench(repo);
  }

  private async merge(source: Rev, placement: Placement): Promise<void> {
    const { repo, state, options } = this;
    if (this.isResuming && workingParentRevs(repo)[0] === placement.parents[0]) {
      this.isResuming = false;
      return;
    }
    try {
      if (await this.bench.merge(source, placement, state.collapses)) return;
      if (this.bench.isInMemory) throw new ConflictInMemory();
    } catch (error) {
      if (!(error instanceof ConflictInMemory)) throw error;
      if (state.collapses && !options.isTrial) throw error;
      if (!options.isTrial) {
        this.leaveMemory();
        return this.merge(source, placement);
      }
    }
    saveRebaseState(repo, state);
    throw conflictError('rebase');
  }

  private async copy(source: Context, move: Move): Promise<void> {
    const { repo, state, options } = this;
    const { ui } = repo;
    const title = this.titles.get(source.rev)!;
    ui.status(`rebasing ${title}\n`);
    const placement = placeOf(this.graph, source.rev);
    const [parent, secondParent] = placement.parents;
    await this.merge(source.rev, placement);
    if (state.collapses) {
      this.bench.setParents(parent, NULL_REV);
      move.result = parent;
      return;
    }
    const form = secondParent === NULL_REV ? 'rebase.normal' : 'rebase.merge';
    const message = updateHashes(repo, source.description, (rev) => state.moves.get(rev)?.result);
    const rev = await this.commit(source, message, options.edits || !message ? form : undefined);
    if (rev === undefined) ui.warn(`note: not rebasing ${title}, its destination already has all its changes\n`);
    else if (isEmpty(repo.context(rev)))
      ui.warn(`note: created empty successor for ${title}, its destination already has all its changes\n`);
    move.result = rev ?? parent;
    move.isSkipped = rev === undefined;
  }

  /** If a source needs no copy, records that in its move and returns the reason. */
  private skipIfNeedless(source: Context, move: Move): ByteString | undefined {
    const { repo } = this;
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
        successor === undefined ? 'it has no successor' : `already in destination as ${this.titles.get(successor)}`;
      return `note: not rebasing ${title}, ${reason}`;
    }
    return move.result === undefined ? undefined : `already rebased ${title} as ${repo.context(move.result).shortName}`;
  }

  private requireOneBranch(): void {
    const branches = new Set(Array.from(this.state.moves.keys(), (rev) => this.repo.context(rev).branch));
    if (branches.size > 1) throw new HgError('INPUT', 'cannot collapse multiple named branches');
  }

  async moveAll(): Promise<void> {
    const { repo, state } = this;
    const { settled, superseded, leftBehind } = this.obsolete;
    for (const rev of leftBehind) if (!superseded.has(rev)) state.moves.delete(rev);
    if (state.collapses && state.keepsBranches) this.requireOneBranch();
    state.bookmark ??= activeBookmark(repo);
    if (state.bookmark !== undefined) setActiveBookmark(repo, undefined);
    saveRebaseState(repo, state);
    for (const rev of [...state.moves.keys(), ...settled.values()])
      if (rev !== undefined) this.titles.set(rev, await describe(repo.context(rev)));
    const sources = orderOf(repo, state);
    for (const rev of repo.ui.track('rebasing', 'changesets', sources)) {
      const source = repo.context(rev);
      const move = state.moves.get(rev)!;
      const reason = this.skipIfNeedless(source, move);
      if (reason) repo.ui.status(`${reason}\n`);
      else await this.copy(source, move);
      // The state must not name copies that a failure would take back.
      if (!isInOneTransaction(repo)) saveRebaseState(repo, state);
    }
    repo.ui.note('rebase merging completed\n');
  }

  /** Commits the gathered changes as one changeset. Undefined if there are none. */
  async collapse(): Promise<Rev | undefined> {
    const { repo, state, options } = this;
    const sources = [...state.moves].sort(byKey);
    const listed = sources
      .filter(([, { isSkipped }]) => !isSkipped)
      .map(([rev]) => `\n* ${repo.context(rev).description}`);
    const [firstSource] = sources[0]!;
    const [lastSource] = sources.at(-1)!;
    this.bench.setParents(placeOf(this.graph, firstSource).parents[0], state.outsideParent);
    const edit = options.edits || !options.message ? 'rebase.collapse' : undefined;
    const message = options.message || `Collapsed revision${listed.join('')}`;
    const rev = await this.commit(repo.context(lastSource), message, edit);
    if (rev !== undefined) for (const [, move] of sources) move.result = rev;
    return rev;
  }
}
