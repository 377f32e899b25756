/** Resolves the names and URLs that the user gives, through `[paths]`, to peer addresses and their revisions. */
import { ConfigError, HgError } from '../../../foundation/base/errors';
import { expandPath } from '../../../foundation/base/paths';
import { percentDecode, splitOnce } from '../../../foundation/base/strings';
import { type ByteString, type NodeId, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { hasScheme } from '../../../foundation/config/paths';
import { pathTable } from '../../../foundation/ui/path-table';
import { Ui } from '../../../foundation/ui/ui';
import { resolveGiven } from '../../../foundation/vfs/disk';
import { Folder } from '../../../foundation/vfs/folder';
import { queryRevs } from '../../../languages/revset/query';
import { branchesOf } from '../../../repository/names/branches';
import { Repository } from '../../../repository/repository';
import { requireCommitted } from '../../../repository/require-committed';
import type { Peer } from './peer';

export interface PeerAddress {
  location: ByteString;
  /** What follows `#`: a branch or another name. */
  branch?: ByteString;
  /** The sub-options in `[paths]`. */
  options: ReadonlyMap<string, ByteString>;
}

function placeAt(address: ByteString, options: PeerAddress['options']): PeerAddress {
  const [location, branch] = splitOnce(address, '#');
  if (/^file:\/\/(?!(localhost|127\.0\.0\.1|\[::1\]|[a-zA-Z]:)?(\/|$))/.test(location))
    throw new HgError('ABORT', 'file:// URLs can only refer to localhost');
  return {
    location: location.replace(/^(?!file:|bundle:|union:)[\w+-]+:\/\/[^/]+$/, '$&/').replace(/^bundle:\/\//, 'bundle:'),
    branch: branch && percentDecode(branch),
    options,
  };
}

/** Undefined if `[paths]` has no such entry. */
function placesNamed(ui: Ui, name: ByteString, isPush: boolean): PeerAddress[] | undefined {
  const places = pathTable(ui)
    .filter((path) => path.name === name)
    .map(({ location, options }) => {
      const place = placeAt(location, options);
      return { ...place, location: (isPush ? options.get('pushurl') : undefined) ?? place.location };
    });
  return places.length ? places : undefined;
}

export function pullPlaces(ui: Ui, names: readonly ByteString[]): PeerAddress[] {
  return (names.length ? names : ['default']).flatMap(
    (name) => placesNamed(ui, name, false) ?? placeAt(expandPath(name, ui.host.env), new Map()),
  );
}

/** For a command that cannot work with a list. */
export function onlyPlace(ui: Ui, command: string, name: ByteString = 'default'): PeerAddress {
  const places = pullPlaces(ui, [name]);
  if (places.length > 1)
    throw new HgError('ABORT', `path points to ${places.length} urls while ${command} only supports one: ${name}`);
  return places[0]!;
}

function unnamedPushPlace(ui: Ui, name: ByteString): PeerAddress {
  const { vfs, cwd, env } = ui.host;
  const place = placeAt(expandPath(name, env), new Map());
  const isRepository = () => new Folder(vfs, resolveGiven(vfs, cwd, place.location)).hasFolder('.hg');
  if (!name || !(hasScheme(place.location) || isRepository()))
    throw new HgError('NO_REPOSITORY', `repository ${name} does not exist`);
  return place;
}

/** A name is checked only when its turn comes. */
export function* eachPushPlace(ui: Ui, names: readonly ByteString[]): Generator<PeerAddress> {
  for (const name of names) yield* placesNamed(ui, name, true) ?? [unnamedPushPlace(ui, name)];
  if (names.length) return;
  const places = placesNamed(ui, 'default-push', true) ?? placesNamed(ui, 'default', true);
  if (!places) throw new ConfigError('default repository not configured!', undefined, "see 'hg help config.paths'");
  yield* places;
}

export const pushPlaces = (ui: Ui, names: readonly ByteString[]): PeerAddress[] => [...eachPushPlace(ui, names)];

/** The revisions that `--rev`, `--branch` and the place's `#` ask for. `.` is `own`'s branch. */
export async function namedRevisions(
  place: PeerAddress,
  options: { rev: ByteString[]; branch?: ByteString[] },
  own: Repository | undefined,
  branchHeads: () => Promise<Map<ByteString, NodeId[]>>,
): Promise<ByteString[]> {
  const { rev, branch = [] } = options;
  if (!branch.length && !place.branch) return rev;
  const branches = await branchHeads();
  const headsOfBranch = (name: ByteString) => {
    if (name === '.' && !own) throw new HgError('ABORT', 'dirstate branch not accessible');
    return branches.get(name === '.' ? own!.context(WORKING_REV).branch : name)?.toReversed();
  };
  const required = (name: ByteString) => {
    const heads = headsOfBranch(name);
    if (!heads) throw new HgError('UNKNOWN_REVISION', `unknown branch '${name}'`);
    return heads;
  };
  return [
    ...rev,
    ...branch.flatMap(required),
    ...(place.branch ? (headsOfBranch(place.branch) ?? [place.branch]) : []),
  ];
}

export const branchHeadsOf = (repo: Repository): Map<ByteString, NodeId[]> =>
  new Map(Array.from(branchesOf(repo), ([name, { heads }]) => [name, heads.map((rev) => repo.node(rev))]));

/** The working directory is no changeset, so it cannot be exchanged. */
export function committedRevs(repo: Repository, specs: ByteString[]): Rev[] {
  const revs = [...queryRevs(repo, specs)];
  requireCommitted(revs);
  return revs;
}

/** The revsets of the local changesets that options and a place's `#` choose. */
export function specsToSend(
  repo: Repository,
  place: PeerAddress,
  options: { rev: ByteString[]; branch?: ByteString[] },
): Promise<ByteString[]> {
  // A branch stands for the heads that a peer would see, so not for secret ones.
  const served = () => new Repository(repo.ui, repo.layout, { ...repo.options, isServed: true, showsHidden: false });
  return namedRevisions(place, options, repo, async () => branchHeadsOf(served()));
}

/** Those changesets. Undefined means all. */
export async function headsToSend(...choice: Parameters<typeof specsToSend>): Promise<Rev[] | undefined> {
  const [repo] = choice;
  const specs = await specsToSend(...choice);
  return specs.length ? committedRevs(repo, specs) : undefined;
}

/** The peer's changesets that options and a place's `#` choose. Undefined means all. */
export async function headsToFetch(
  peer: Peer,
  place: PeerAddress,
  options: { rev: ByteString[]; branch?: ByteString[] },
  own?: Repository,
): Promise<NodeId[] | undefined> {
  const nodes: NodeId[] = [];
  for (const name of await namedRevisions(place, options, own, () => peer.branchHeads()))
    nodes.push(await peer.lookup(name));
  return nodes.length ? nodes : undefined;
}
