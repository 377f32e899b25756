/** Applies the parts of a bundle to a repository, in one transaction. */
import { toByteString } from '../../foundation/base/bytes';
import { range } from '../../foundation/base/collections';
import { HgError } from '../../foundation/base/errors';
import { splitLines } from '../../foundation/base/strings';
import { type ByteString, NULL_REV, type Rev, shortNode } from '../../foundation/base/types';
import { loadZstdEncoder } from '../../foundation/codec/zstd-encoder';
import { hasHooks, type HookArguments } from '../../foundation/ui/hooks';
import { Ui } from '../../foundation/ui/ui';
import { topologicalHeads } from '../../repository/graph/topology';
import { advancePhase, moveBookmarks, retractPhase, type Transaction } from '../../repository/names/name-writes';
import { DRAFT, PHASE_NAMES, phaseOf, PUBLIC, SECRET } from '../../repository/names/phases';
import { addMarkers } from '../../repository/obsolescence/marker-writes';
import { isEvolutionEnabled, obsoleteRevs } from '../../repository/obsolescence/obsolescence';
import { hiddenRevs } from '../../repository/obsolescence/visibility';
import { Repository } from '../../repository/repository';
import { HashQueue } from '../../repository/store/hash-queue';
import { parseMarkers } from '../../repository/store/obsstore';
import { usesZstd } from '../../repository/store/requirements';
import { runRepositoryHooks, transact } from '../../repository/transactions/transaction';
import { spelledOut } from './peers/peer';
import { addChangegroup, NeedsTreeManifests } from './apply-changegroup';
import { readChangegroup } from './bundle/changegroup';
import { type Part, payloadOf, readerOf, unknownFeature } from './bundle/container';
import { readBookmarkMoves, readPhaseHeads } from './bundle/parts';
import { applyStream } from './stream';

export interface Origin {
  /** What hooks get as `source`: pull, push, unbundle and so on. */
  source: string;
  url: ByteString;
}

/** The parts that are understood, with their parameters. Cache parts are skipped: no hash covers them. */
const KNOWN_PARAMETERS: Record<string, string[]> = {
  changegroup: ['version', 'nbchanges', 'targetphase', 'treemanifest'],
  stream1: [],
  stream2: ['requirements', 'filecount', 'bytecount'],
  'phase-heads': [],
  bookmarks: [],
  obsmarkers: [],
  output: [],
  'error:abort': ['message', 'hint'],
  hgtagsfnodes: [],
  'cache:rev-branch-cache': [],
};

/** For more than these, starting a helper and the zstd encoder takes less time than it saves. */
const FEW_CHANGESETS = 100;

export const isPublishing = ({ ui }: Repository): boolean => ui.config.value('phases.publish');

export function showRemoteOutput(ui: Ui, text: ByteString): void {
  for (const line of splitLines(text)) ui.status(`remote: ${line}\n`);
}

/** Passes on why a server does not answer a pull. */
export function refusePull(ui: Ui, { message, hint }: Partial<Part['params']>): never {
  ui.error(`remote: abort: ${message}\n`);
  throw new HgError('REMOTE', 'pull failed on remote', hint);
}

export class Receiver {
  /** The number of open heads gained. Undefined if no changegroup came. */
  addedHeads: number | undefined;
  readonly oldLength: number;
  /** The changesets of each changegroup, new or not. */
  readonly carried: Rev[][] = [];
  private readonly totals = { changesetCount: 0, fileCount: 0, revisionCount: 0 };
  private isStream = false;
  private readonly oldObsolete: ReadonlySet<Rev>;
  readonly repo: Repository;

  constructor(
    repo: Repository,
    readonly transaction: Transaction,
    private readonly origin: Origin,
  ) {
    this.repo = repo.unfiltered;
    this.oldLength = repo.length;
    this.oldObsolete = obsoleteRevs(repo);
    Object.assign(transaction.hookArguments, origin);
  }

  private hook(type: string, args: HookArguments): Promise<void> {
    if (this.repo.options.whyReadOnly) return Promise.resolve();
    return runRepositoryHooks(this.repo, type, args);
  }

  /** Returns every changeset of the changegroup, new or not. */
  private async storeChangegroup({ params, payload }: Part): Promise<Rev[]> {
    const { repo, transaction } = this;
    if (params.treemanifest && !repo.store.hasTreeManifests) throw new NeedsTreeManifests();
    const count = Number(params.nbchanges) || undefined;
    const isLarge = (count ?? Infinity) > FEW_CHANGESETS;
    const [checker] = await Promise.all([
      isLarge ? repo.ui.openHelper() : undefined,
      isLarge && usesZstd(repo.layout.requirements) ? loadZstdEncoder() : undefined,
    ]);
    const { revs, fileCount, revisionCount } = await addChangegroup(
      repo,
      transaction,
      readChangegroup(readerOf(payload), params.version ?? '01'),
      new HashQueue(checker),
      count,
    );
    this.totals.fileCount += fileCount;
    this.totals.revisionCount += revisionCount;
    return revs;
  }

  private setPhases(all: Rev[], added: Rev[], { params }: Part): void {
    const { repo, transaction } = this;
    const { source } = this.origin;
    for (const rev of added) transaction.phaseMoves.set(rev, [undefined, phaseOf(repo, rev)]);
    const arriving = Number(params.targetphase ?? DRAFT);
    const phase = source === 'push' && isPublishing(repo) ? PUBLIC : arriving;
    if (added.length) retractPhase(repo, transaction, added, phase);
    if (source === 'push') advancePhase(repo, transaction, all, phase);
  }

  private async addChanges(part: Part): Promise<void> {
    const { repo, transaction } = this;
    const { length } = repo;
    const oldHeads = topologicalHeads(repo);
    await this.hook('prechangegroup', transaction.hookArguments);
    const revs = await this.storeChangegroup(part);
    this.carried.push(revs);
    const heads = topologicalHeads(repo).filter((rev) => rev < length || !repo.context(rev).closesBranch);
    this.addedHeads = (this.addedHeads ?? 0) + heads.length - oldHeads.length;

    const added = range(length, repo.length);
    this.totals.changesetCount += added.length;
    const span = added.length ? { node: repo.node(length), node_last: repo.node(repo.length - 1) } : undefined;
    // The transaction's own hooks get the range of its first changegroup.
    Object.assign(transaction.hookArguments, { ...span, ...transaction.hookArguments });
    const args = { ...transaction.hookArguments, ...span };
    if (span) await this.hook('pretxnchangegroup', args);
    this.setPhases(revs, added, part);
    if (!span || repo.options.whyReadOnly) return;
    transaction.lastHooks.push(async () => {
      await this.hook('changegroup', args);
      for (const rev of hasHooks(repo.ui, 'incoming') ? added : [])
        await this.hook('incoming', { ...args, node: repo.node(rev), node_last: undefined });
    });
  }

  private takeStream(part: Part): Promise<void> {
    this.isStream = true;
    return applyStream(this.repo, part);
  }

  private applyMarkers(part: Part): void {
    const { repo, transaction } = this;
    transaction.hookArguments.new_obsmarkers ??= 0;
    addMarkers(repo, transaction, parseMarkers(payloadOf(part)));
  }

  private applyBookmarks(part: Part): void {
    const { repo } = this;
    const moves = readBookmarkMoves(part).map(([name, node]): [ByteString, Rev | undefined] => [
      repo.ui.encoding.toLocal(name),
      node === undefined ? undefined : repo.changelog.rev(node),
    ]);
    moveBookmarks(repo, this.transaction, moves);
  }

  private applyPhaseHeads(part: Part): void {
    const { repo } = this;
    const heads = readPhaseHeads(part);
    for (const phase of PHASE_NAMES.keys()) {
      const revs = heads.filter(([own]) => own === phase).map(([, node]) => repo.changelog.rev(node));
      advancePhase(repo, this.transaction, revs, phase);
    }
  }

  /** The sender could not make the bundle, and says why. */
  private giveUp({ message, hint }: Part['params']): never {
    if (this.origin.source !== 'pull') throw new HgError('REMOTE', `remote error: ${message}`, hint);
    return refusePull(this.repo.ui, { message, hint });
  }

  private async applyPart(part: Part): Promise<void> {
    const { repo } = this;
    const { name, params } = part;
    if (name === 'changegroup') await this.addChanges(part);
    else if (name.startsWith('stream')) await this.takeStream(part);
    else if (name === 'output') showRemoteOutput(repo.ui, toByteString(payloadOf(part)));
    else if (name === 'error:abort') this.giveUp(params);
    else if (name === 'obsmarkers' && isEvolutionEnabled(repo.ui.config)) this.applyMarkers(part);
    else if (name === 'bookmarks') this.applyBookmarks(part);
    else if (name === 'phase-heads') this.applyPhaseHeads(part);
  }

  async apply(parts: Iterable<Part>, name: ByteString = this.origin.url): Promise<void> {
    for (const part of parts) {
      const known = Object.hasOwn(KNOWN_PARAMETERS, part.name) ? KNOWN_PARAMETERS[part.name] : undefined;
      const unknownKeys = part.required.filter((key) => !known?.includes(key));
      if (known && !unknownKeys.length) await this.applyPart(part);
      else if (part.isMandatory)
        throw unknownFeature(
          `${name}: unknown bundle feature, ${part.name}${known ? ` - ${unknownKeys.join(', ')}` : ''}`,
        );
    }
  }

  private reportNew(isForecast: boolean): void {
    const { repo, oldLength } = this;
    const { ui } = repo;
    const added = range(oldLength, repo.length);
    const live = added.filter((rev) => !hiddenRevs(repo).has(rev));
    const counts = Object.entries({ drafts: DRAFT, secrets: SECRET }).flatMap(([noun, phase]) => {
      const { length } = live.filter((rev) => phaseOf(repo, rev) === phase);
      // As in `hg`, the phases that a stream brings are not counted.
      return length && !this.isStream ? [`${length} ${noun}`] : [];
    });
    const ends = [...new Set([live[0], live.at(-1)])].map((rev) => shortNode(repo.node(rev ?? NULL_REV)));
    if (live.length) ui.status(`new changesets ${ends.join(':')}${counts.length ? ` (${counts.join(', ')})` : ''}\n`);
    if (live.length < added.length) ui.status(`(${added.length - live.length} other changesets obsolete on arrival)\n`);
    const published = [...this.transaction.phaseMoves].filter(
      ([rev, [, phase]]) => rev < oldLength && phase === PUBLIC,
    );
    if (published.length) ui.status(`${published.length} local changesets ${isForecast ? 'will be ' : ''}published\n`);
  }

  /** A forecast is for a transaction that may still be turned down. */
  reportTotals(isForecast: boolean): void {
    const { repo, addedHeads, totals } = this;
    const { ui } = repo;
    const heads = addedHeads ? ` (${addedHeads > 0 ? '+' : ''}${addedHeads} heads)` : '';
    if (addedHeads !== undefined && (totals.changesetCount || totals.fileCount))
      ui.status(
        `${isForecast ? 'adding' : 'added'} ${totals.changesetCount} changesets with ${totals.revisionCount} changes to ${totals.fileCount} files${heads}\n`,
      );
  }

  reportEffects(isForecast: boolean): void {
    const { repo, transaction } = this;
    const { ui } = repo;
    const markers = transaction.hookArguments.new_obsmarkers;
    const obsoleted = [...obsoleteRevs(repo)].filter((rev) => rev < this.oldLength && !this.oldObsolete.has(rev));
    if (markers) ui.status(`${markers} new obsolescence markers\n`);
    if (obsoleted.length) ui.status(`${isForecast ? 'obsoleting' : 'obsoleted'} ${obsoleted.length} changesets\n`);
    if (/^(pull|unbundle)/.test(String(transaction.hookArguments.txnname))) this.reportNew(isForecast);
  }

  report(): void {
    this.reportTotals(false);
    this.reportEffects(false);
  }
}

/** `rollback -v` shows the second line. */
export function transactionName({ source, url }: Origin): ByteString {
  if (source === 'push') return source;
  return `${source}\n${spelledOut(url)}`;
}

/** Runs `work` in a transaction that reports what came. Resolves to the receiver, for its counts. */
export function receive(
  repo: Repository,
  origin: Origin,
  work: (receiver: Receiver) => Promise<void>,
  name = transactionName(origin),
): Promise<Receiver> {
  return transact(repo, name, async (transaction) => {
    const receiver = new Receiver(repo, transaction, origin);
    transaction.reports.push(() => receiver.report());
    await work(receiver);
    return receiver;
  });
}
