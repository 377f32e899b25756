/** Resolves the names and URLs that the user gives, through `[paths]`, to peer addresses and their revisions. */
import { ConfigError, HgError } from '../../../foundation/base/errors';
import { expandPath } from '../../../foundation/base/paths';
import { parseBoolean, percentDecode, splitOnce } from '../../../foundation/base/strings';
import { type ByteString, type NodeId, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { expandLocation, hasScheme, namedPaths } from '../../../foundation/config/paths';
import { parseList } from '../../../foundation/config/settings/definition';
import { Ui } from '../../../foundation/ui/ui';
import { resolveGiven } from '../../../foundation/vfs/disk';
import { queryRevs } from '../../../languages/revset/query';
import { branchesOf } from '../../../repository/names/branches';
import { Repository } from '../../../repository/repository';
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
  return {
    location: location.replace(/^[\w-]*https?:\/\/[^/]+$/, '$&/'),
    branch: branch && percentDecode(branch),
    options,
  };
}

/** `path://NAME` stands for the places of another entry of `[paths]`. */
function followReference(ui: Ui, address: ByteString, isPush: boolean): PeerAddress[] {
  const target = /^path:\/\/(.*)/s.exec(address)?.[1];
  if (target === undefined) return [placeAt(address, new Map())];
  if (ui.config.value('paths.*', target)?.startsWith('path://'))
    throw new HgError('ABORT', `cannot use \`${address}\`, "${target}" is also defined as a \`path://\``);
  const places = placesNamed(ui, target, isPush);
  if (!places) throw new HgError('ABORT', `cannot use \`${address}\`, "${target}" is not a known path`);
  return places;
}

/** The part of a `pushurl` that can be used, with a warning for the rest. */
function checkPushUrl(ui: Ui, name: ByteString, url: ByteString | undefined): ByteString | undefined {
  if (!url) return undefined;
  if (!hasScheme(url)) {
    ui.warn(`(paths.${name}:pushurl not a URL; ignoring)\n`);
    return undefined;
  }
  if (url.includes('#')) ui.warn(`("#fragment" in paths.${name}:pushurl not supported; ignoring)\n`);
  return splitOnce(url, '#')[0];
}

/** Undefined if `[paths]` has no such entry. */
function placesNamed(ui: Ui, name: ByteString, isPush: boolean): PeerAddress[] | undefined {
  const path = namedPaths(ui.config, ui.host).find((candidate) => candidate.name === name);
  if (!path) return undefined;
  const { value, base } = ui.config.section('paths').get(name)!;
  const isList = parseBoolean(path.options.get('multi-urls') ?? '');
  const addresses = isList ? parseList(value).map((one) => expandLocation(one, base, ui.host)) : [path.location];
  return addresses.flatMap((address) => {
    const places = followReference(ui, address, isPush);
    const pushUrl = isPush ? checkPushUrl(ui, name, path.options.get('pushurl')) : undefined;
    return places.map((place) => ({
      ...place,
      location: pushUrl ?? place.location,
      options: new Map([...place.options, ...path.options]),
    }));
  });
}

export function pullPlaces(ui: Ui, names: readonly ByteString[]): PeerAddress[] {
  return (names.length ? names : ['default']).flatMap(
    (name) => placesNamed(ui, name, false) ?? placeAt(expandPath(name, ui.host.env), new Map()),
  );
}

export function pushPlaces(ui: Ui, names: readonly ByteString[]): PeerAddress[] {
  if (!names.length) {
    const places = placesNamed(ui, 'default-push', true) ?? placesNamed(ui, 'default', true);
    if (!places) throw new ConfigError('default repository not configured!', undefined, "see 'hg help config.paths'");
    return places;
  }
  return names.flatMap((name) => {
    const places = placesNamed(ui, name, true) ?? pullPlaces(ui, [name]);
    const isAbsent = ({ location }: PeerAddress) =>
      !hasScheme(location) && !ui.host.vfs.stat(resolveGiven(ui.host.vfs, ui.host.cwd, location));
    if (!ui.config.value('paths.*', name) && places.some(isAbsent))
      throw new HgError('NO_REPOSITORY', `repository ${name} does not exist`);
    return places;
  });
}

/** The revisions that `--rev`, `--branch` and the place's `#` ask for. `.` is `own`'s branch. */
async function namedRevisions(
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

/** The local changesets that options and a place's `#` choose. Undefined means all. */
export async function headsToSend(
  repo: Repository,
  place: PeerAddress,
  options: { rev: ByteString[]; branch?: ByteString[] },
): Promise<Rev[] | undefined> {
  const own = async () =>
    new Map(Array.from(branchesOf(repo), ([name, { heads }]) => [name, heads.map((rev) => repo.node(rev))]));
  const specs = await namedRevisions(place, options, repo, own);
  return specs.length ? [...queryRevs(repo, specs)] : undefined;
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
