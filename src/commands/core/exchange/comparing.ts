/** What `incoming` and `outgoing` share. */
import { HgError } from '../../../foundation/base/errors';
import { type ByteString, type NodeId, NULL_NODE, type Rev, shortNode } from '../../../foundation/base/types';
import { hidePassword } from '../../../foundation/config/paths';
import { RevSet } from '../../../languages/revset/rev-set';
import type { BookmarkPair } from '../../../operations/exchange/bookmarks';
import type { PeerAddress } from '../../../operations/exchange/peers/locations';
import { bookmarksOfPeer, hasBookmarks, type Peer } from '../../../operations/exchange/peers/peer';
import type { Repository } from '../../../repository/repository';
import { flag, list, text, type Values } from '../../framework/command';
import { gitOption, parseLimit, styleOptions, subreposOption } from '../../framework/common-options';
import { showChangesets } from '../../framework/display/changesets';
import { showGraph } from '../../framework/display/graph';
import { branchOption, refuseRemoteOptions, remoteOptions } from '../../framework/remote-options';

export const COMPARING_OPTIONS = {
  force: flag('f', 'allow an unrelated repository'),
  newestFirst: flag('n', 'show the newest first'),
  rev: list('r', 'REV', 'only these changesets and their ancestors'),
  bookmarks: flag('B', 'show the bookmarks that differ, in place of changesets'),
  ...branchOption,
  patch: flag('p', 'show each patch'),
  ...gitOption,
  limit: text('l', 'NUM', 'show at most this many'),
  noMerges: flag('M', 'leave out merges'),
  stat: flag('', 'show how much each file changed'),
  graph: flag('G', 'draw the graph beside the list'),
  ...styleOptions,
  ...remoteOptions,
  ...subreposOption,
};

type Options = Values<typeof COMPARING_OPTIONS>;

const BOOKMARK_WIDTH = 25;

export function checkComparingOptions(options: Options): void {
  refuseRemoteOptions(options);
  if (options.graph && options.newestFirst)
    throw new HgError('INPUT', '-G/--graph option is incompatible with --newest-first');
}

/** Shows the changesets that only one side has. `revs` must be in ascending order. */
export function showDifference(repo: Repository, revs: Rev[], options: Options): Promise<void> {
  const ordered = options.graph || options.newestFirst ? revs.toReversed() : revs;
  const shown = ordered
    .filter((rev) => !options.noMerges || repo.parents(rev).length < 2)
    .slice(0, parseLimit(options.limit));
  return options.graph ? showGraph(repo, RevSet.of(shown), options, true) : showChangesets(repo, shown, options);
}

/** `differing` gets the peer's bookmarks. Resolves to the exit code. */
export async function showBookmarkDifference(
  { ui }: Repository,
  peer: Peer,
  place: PeerAddress,
  differing: (remote: Map<ByteString, NodeId>) => BookmarkPair[],
): Promise<number> {
  if (!(await hasBookmarks(peer))) {
    ui.warn("remote doesn't support bookmarks\n");
    return 0;
  }
  ui.status(`comparing with ${hidePassword(place.location)}\n`);
  ui.status('searching for changed bookmarks\n');
  const pairs = differing(await bookmarksOfPeer(peer));
  for (const { name, source = '', relation } of pairs) {
    const state = ui.isVerbose ? ` ${relation}` : '';
    const hash = ui.isDebug ? source.padEnd(NULL_NODE.length) : shortNode(source).padEnd(shortNode(NULL_NODE).length);
    ui.write(`   ${name.padEnd(BOOKMARK_WIDTH)} ${hash}${state}\n`);
  }
  if (!pairs.length) ui.status('no changed bookmarks found\n');
  return pairs.length ? 0 : 1;
}
