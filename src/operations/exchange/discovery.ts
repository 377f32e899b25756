/** Finds out which changesets two repositories share. */
import { range } from '../../foundation/base/collections';
import { HgError } from '../../foundation/base/errors';
import { type NodeId, NULL_REV, type Rev } from '../../foundation/base/types';
import {
  ancestors,
  ancestryTest,
  descendants,
  endingAt,
  headsOf,
  independent,
  onlyIn,
} from '../../repository/graph/graph';
import { topologicalHeads } from '../../repository/graph/topology';
import { phaseOf, SECRET } from '../../repository/names/phases';
import { extinctRevs } from '../../repository/obsolescence/obsolescence';
import { hiddenRevs } from '../../repository/obsolescence/visibility';
import { Repository } from '../../repository/repository';
import type { Peer } from './peers/peer';

export interface Discovery {
  /** The heads of what both have. A changeset that is hidden here does not count. */
  common: Rev[];
  remoteHeads: NodeId[];
}

const SAMPLE_SIZE = 100;

function sampleOf(revs: Rev[], size: number): Rev[] {
  return revs.length <= size ? revs : range(0, size).map((at) => revs[Math.floor((at * revs.length) / size)]!);
}

/**
 * Asks about samples until every changeset is settled, and adds those that the peer has to `common`. A yes settles a
 * changeset's ancestors and a no its descendants, so an evenly spread sample narrows the rest quickly.
 */
async function settleBySampling(
  repo: Repository,
  peer: Peer,
  common: Rev[],
  firstSample: Rev[],
  firstAnswers: boolean[],
): Promise<void> {
  const absent: Rev[] = [];
  let sample = firstSample;
  let answers = firstAnswers;
  for (;;) {
    for (const [at, rev] of sample.entries()) (answers[at] ? common : absent).push(rev);
    const isCommon = ancestryTest(repo, common);
    const allAbsent = new Set(absent.length ? descendants(repo, absent) : []);
    const unsettled = range(0, repo.length).filter((rev) => !allAbsent.has(rev) && !isCommon(rev));
    if (!unsettled.length) return;
    sample = [
      ...new Set([...sampleOf(headsOf(repo, unsettled), SAMPLE_SIZE / 2), ...sampleOf(unsettled, SAMPLE_SIZE)]),
    ];
    [, answers] = await peer.survey(sample.map((rev) => repo.node(rev)));
  }
}

/** Without repeats, ancestors of one another and the null revision. */
function tidied(repo: Repository, revs: readonly Rev[]): Rev[] {
  const committed = [...new Set(revs)].filter((rev) => rev !== NULL_REV);
  return independent(repo, committed);
}

/** The heads of the part of `common`'s history that passes `counts`. */
function headsWithin(repo: Repository, common: Rev[], counts: (rev: Rev) => boolean): Rev[] {
  return [...ancestors(endingAt(repo, counts), common)].filter(counts);
}

/** Asks the peer nothing if all of `wanted` is known locally. `ownHeads` are the changesets that a push is about. */
export async function discover(
  view: Repository,
  peer: Peer,
  allowsUnrelated = false,
  wanted?: NodeId[],
  ownHeads?: readonly Rev[],
): Promise<Discovery> {
  const repo = view.unfiltered;
  const had = wanted?.flatMap((node) => view.findRev(node) ?? []);
  if (had && had.length === wanted!.length) return { common: had, remoteHeads: wanted! };
  const sample = repo.length ? topologicalHeads(repo).slice(0, SAMPLE_SIZE) : [];
  const [remoteHeads, answers] = await peer.survey(sample.map((rev) => repo.node(rev)));
  if (view.tip === NULL_REV) return { common: [], remoteHeads };
  repo.ui.status('searching for changes\n');

  const knownHeads = remoteHeads.flatMap((node) => view.findRev(node) ?? []);
  if (knownHeads.length === remoteHeads.length) return { common: tidied(repo, knownHeads), remoteHeads };
  const onBothSides = remoteHeads.flatMap((node) => repo.findRev(node) ?? []);
  await settleBySampling(repo, peer, onBothSides, sample, answers);
  const own = ownHeads ?? topologicalHeads(view);
  if (tidied(repo, own).every(ancestryTest(repo, onBothSides))) {
    repo.ui.note('all local changesets known remotely\n');
    return { common: tidied(repo, own), remoteHeads };
  }
  const common = tidied(repo, [...knownHeads, ...headsWithin(repo, onBothSides, ancestryTest(repo, own))]);
  if (!common.length && !allowsUnrelated) throw new HgError('ABORT', 'repository is unrelated');
  if (!common.length) repo.ui.warn('warning: repository is unrelated\n');
  return { common, remoteHeads };
}

/** Whether a peer with these heads may have more. An empty repository expects that also of one that shows no head. */
export function hasNews(repo: Repository, remoteHeads: readonly NodeId[]): boolean {
  return remoteHeads.length ? remoteHeads.some((node) => repo.findRev(node) === undefined) : repo.tip === NULL_REV;
}

export interface Outgoing {
  /** Ascending. */
  revs: Rev[];
  secretCount: number;
}

/** The ancestors of `heads`, or of all heads, that the peer lacks, without secret and extinct ones. */
export function outgoingRevs(repo: Repository, common: readonly Rev[], heads?: readonly Rev[]): Outgoing {
  const all = onlyIn(repo, heads ?? topologicalHeads(repo), common);
  // Without heads, an extinct changeset goes too if a bookmark or the working directory keeps it visible.
  const gone = heads ? extinctRevs(repo) : hiddenRevs(repo);
  const revs = all.filter((rev) => phaseOf(repo, rev) < SECRET && !gone.has(rev));
  // Without heads, `hg` counts also the secrets that the peer has.
  const secrets = (heads ? all : [...repo.revs()]).filter(
    (rev) => phaseOf(repo, rev) >= SECRET && !extinctRevs(repo).has(rev),
  );
  return { revs, secretCount: secrets.length };
}

export function showNoChanges({ ui }: Repository, secretCount = 0): void {
  ui.status(`no changes found${secretCount ? ` (ignored ${secretCount} secret changesets)` : ''}\n`);
}
