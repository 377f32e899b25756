/** Finds out which changesets two repositories share. */
import { range } from '../../foundation/base/collections';
import { HgError } from '../../foundation/base/errors';
import { type NodeId, NULL_REV, type Rev } from '../../foundation/base/types';
import { ancestryTest, descendants, headsOf, independent, onlyIn } from '../../repository/graph/graph';
import { extinctRevs } from '../../repository/obsolescence/obsolescence';
import { phaseOf, SECRET } from '../../repository/names/phases';
import { Repository } from '../../repository/repository';
import { topologicalHeads } from '../../repository/graph/topology';
import type { Peer } from './peers/peer';

export interface Discovery {
  /** The heads of what both have. */
  common: Rev[];
  remoteHeads: NodeId[];
}

const SAMPLE_SIZE = 100;

function sampleOf(revs: Rev[], size: number): Rev[] {
  return revs.length <= size ? revs : range(0, size).map((at) => revs[Math.floor((at * revs.length) / size)]!);
}

/** Each answer settles a changeset's ancestors or its descendants, so an even sample narrows the rest quickly. */
export async function discover(
  view: Repository,
  peer: Peer,
  allowsUnrelated = false,
  wanted?: NodeId[],
): Promise<Discovery> {
  const repo = view.unfiltered;
  const nodesOf = (revs: Rev[]) => revs.map((rev) => repo.node(rev));
  const had = wanted?.flatMap((node) => repo.findRev(node) ?? []);
  if (had && had.length === wanted!.length) return { common: had, remoteHeads: wanted! };
  let sample = repo.length ? topologicalHeads(repo).slice(0, SAMPLE_SIZE) : [];
  let [remoteHeads, known] = await peer.survey(nodesOf(sample));
  if (!repo.length) return { common: [], remoteHeads };
  repo.ui.status('searching for changes\n');

  const common = remoteHeads.flatMap((node) => repo.findRev(node) ?? []);
  const isSettled = common.length === remoteHeads.length;
  for (const absent: Rev[] = []; !isSettled;) {
    sample.forEach((rev, at) => (known[at] ? common : absent).push(rev));
    const [isCommon, isAbsent] = [ancestryTest(repo, common), new Set(absent.length ? descendants(repo, absent) : [])];
    const open = range(0, repo.length).filter((rev) => !isAbsent.has(rev) && !isCommon(rev));
    if (!open.length) break;
    sample = [...new Set([...sampleOf(headsOf(repo, open), SAMPLE_SIZE / 2), ...sampleOf(open, SAMPLE_SIZE)])];
    [, known] = await peer.survey(nodesOf(sample));
  }
  if (!common.length) {
    if (!allowsUnrelated) throw new HgError('ABORT', 'repository is unrelated');
    repo.ui.warn('warning: repository is unrelated\n');
  }
  return {
    common: independent(
      repo,
      [...new Set(common)].filter((rev) => rev !== NULL_REV),
    ),
    remoteHeads,
  };
}

export interface Outgoing {
  /** Ascending. */
  revs: Rev[];
  secretCount: number;
}

/** What lies below the heads, or anywhere, that the other side lacks and may have. */
export function outgoingRevs(repo: Repository, common: readonly Rev[], heads?: readonly Rev[]): Outgoing {
  const all = onlyIn(repo, heads ?? topologicalHeads(repo), common);
  const revs = all.filter((rev) => phaseOf(repo, rev) < SECRET && !extinctRevs(repo).has(rev));
  return { revs, secretCount: all.filter((rev) => phaseOf(repo, rev) >= SECRET && !extinctRevs(repo).has(rev)).length };
}

export function showNoChanges({ ui }: Repository, secretCount = 0): void {
  ui.status(`no changes found${secretCount ? ` (ignored ${secretCount} secret changesets)` : ''}\n`);
}
