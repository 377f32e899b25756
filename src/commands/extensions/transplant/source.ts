/** Where the changesets to transplant come from, and the user's choice among them. */
import { hasCode, HgError } from '../../../foundation/base/errors';
import {
  type ByteString,
  type NodeId,
  NULL_NODE,
  NULL_REV,
  type Rev,
  WORKING_NODE,
  WORKING_REV,
} from '../../../foundation/base/types';
import { choose } from '../../../foundation/ui/prompt';
import { queryRevs } from '../../../languages/revset/query';
import { discover } from '../../../operations/exchange/discovery';
import { type PeerAddress, pullPlaces } from '../../../operations/exchange/peers/locations';
import { openPeer } from '../../../operations/exchange/peers/open-peer';
import { openOverlay } from '../../../operations/exchange/peers/overlay';
import type { Peer } from '../../../operations/exchange/peers/peer';
import type { Context } from '../../../repository/changesets/context';
import { descendants, onlyIn } from '../../../repository/graph/graph';
import { resolveSymbol } from '../../../repository/names/names';
import { Repository } from '../../../repository/repository';
import { requireCommitted } from '../../../repository/require-committed';
import { showChangesets } from '../../framework/display/changesets';
import { writePatch } from '../../framework/display/patches';

export interface Source {
  view: Repository;
  /** Missing if the source is the repository itself. */
  peer?: Peer;
  /** The source's changesets that the working directory's history lacks. */
  offered: Rev[];
}

/** Revisions of the source. */
export interface Choice {
  revs: Rev[];
  /** Those that become the second parent of their copy. */
  merges: Set<Rev>;
}

/** A name, a number or the start of a hash, but no revset. The empty text starts every hash. */
export function lookUp(repo: Repository, name: ByteString): Rev {
  if (!name) throw new HgError('CORRUPT', '00changelog@: ambiguous identifier');
  const rev = resolveSymbol(repo, name);
  requireCommitted([rev]);
  return rev;
}

/** What leads to the heads from where their lines left that of the working directory. */
function sinceFork(repo: Repository, heads: Rev[]): Rev[] {
  const { p1 } = repo.context(WORKING_REV);
  const forks = heads.map((head) => queryRevs(repo, [`ancestor(${p1.node}, ${repo.node(head)})`]).first() ?? NULL_REV);
  const history = onlyIn(repo, heads, []);
  if (forks.includes(NULL_REV)) return history;
  const later = new Set([...forks, ...descendants(repo, forks)]);
  return history.filter((rev) => later.has(rev));
}

/** The changesets that are named plainly. A revset, or a name that the source lacks, is read later. */
async function lookUpPlain(peer: Peer, specs: ByteString[]): Promise<NodeId[]> {
  const lookUpOne = (spec: ByteString) =>
    peer.lookup(spec).catch((error: unknown) => {
      if (hasCode(error, 'UNKNOWN_REVISION', 'ABORT')) return [];
      throw error;
    });
  return (await Promise.all(specs.map(lookUpOne))).flat();
}

export async function openSource(
  repo: Repository,
  source: ByteString | undefined,
  branches: ByteString[],
  specs: ByteString[],
): Promise<Source> {
  const { ui } = repo;
  if (!source) {
    const heads = branches.map((name) => lookUp(repo, name));
    return { view: repo, offered: sinceFork(repo, heads) };
  }
  const [{ location }] = pullPlaces(ui, [source]) as [PeerAddress];
  const peer = await openPeer(ui, location, repo);
  const [remoteHeads] = await peer.survey([]);
  const tips = await Promise.all(branches.map((name) => peer.lookup(name)));
  const named = [...tips, ...(await lookUpPlain(peer, specs))];
  const heads = (named.length ? named : remoteHeads).filter((node) => node !== NULL_NODE && node !== WORKING_NODE);
  const { common } = await discover(repo, peer, true, heads.length || named.length ? heads : undefined);
  // Where nothing would come, numbers and names are those of this repository, as in hg.
  if (heads.every((node) => repo.unfiltered.findRev(node) !== undefined)) return { view: repo, offered: [] };
  const shared = [NULL_NODE, ...common.map((rev) => repo.node(rev))];
  const other =
    peer.readable ?? (await openOverlay(ui, repo.layout, await peer.fetch({ heads, common: shared }), peer.url));
  const view = new Repository(ui, other.layout, other.options);
  const { outside } = other.store.files;
  if (outside) view.keepContentOutside(outside);
  const revsOf = (nodes: NodeId[]) => nodes.flatMap((node) => view.findRev(node) ?? []);
  return { view, peer, offered: onlyIn(view, revsOf(heads), revsOf(shared)) };
}

const ANSWERS = [
  '&yes, transplant this changeset',
  '&no, skip this changeset',
  '&merge at this changeset',
  'show &patch',
  '&commit selected changesets',
  '&quit and cancel transplant',
  '&? (show this help)',
];

/** Asks again after showing the patch or the help. */
async function askAbout(context: Context): Promise<string> {
  const { ui } = context.repo;
  for (;;) {
    const answer = await choose(ui, 'apply changeset? [ynmpcq?]:', ANSWERS, 'y');
    if (answer === 'p') writePatch(context.p1, context, { context: 3 });
    else if (answer === '?')
      ui.write(ANSWERS.map((label) => `${/&(.)/.exec(label)![1]}: ${label.replace('&', '')}\n`).join(''));
    else return answer;
  }
}

export async function browse(view: Repository, offered: Rev[]): Promise<Choice> {
  const revs: Rev[] = [];
  const merges = new Set<Rev>();
  for (const rev of offered) {
    await showChangesets(view, [rev], {});
    const answer = await askAbout(view.context(rev));
    if (answer === 'q') return { revs: [], merges: new Set() };
    if (answer === 'c') break;
    if (answer === 'm') merges.add(rev);
    if (answer !== 'n') revs.push(rev);
  }
  return { revs, merges };
}
