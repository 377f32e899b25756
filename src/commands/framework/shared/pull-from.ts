/** The work of `pull`, to which extensions add steps. */
import { HgError } from '../../../foundation/base/errors';
import type { ByteString, NodeId } from '../../../foundation/base/types';
import { hidePassword } from '../../../foundation/config/paths';
import { namedRevisions, type PeerAddress, pullPlaces } from '../../../operations/exchange/peers/locations';
import { openPeer } from '../../../operations/exchange/peers/open-peer';
import { bookmarksOfPeer } from '../../../operations/exchange/peers/peer';
import { pull } from '../../../operations/exchange/pull';
import { expandBookmark } from '../../../repository/names/bookmarks';
import { Repository } from '../../../repository/repository';
import { changing } from '../../../repository/transactions/locks';
import { flag, list, type Values } from '../command';
import { branchOption, refuseRemoteOptions, remoteOptions } from '../remote-options';
import { afterArrival } from './after-arrival';

export const PULL_OPTIONS = {
  update: flag('u', 'update to the newest head afterwards'),
  force: flag('f', 'allow an unrelated source'),
  confirm: flag('', 'ask before keeping the changes'),
  rev: list('r', 'REV', 'only these changesets and their ancestors'),
  bookmark: list('B', 'BOOKMARK', 'only this bookmark, wherever it stands'),
  ...branchOption,
  ...remoteOptions,
};

type Options = Values<typeof PULL_OPTIONS>;

async function pullFromPlace(
  repo: Repository,
  place: PeerAddress,
  options: Options,
  follow: typeof afterArrival,
): Promise<number> {
  const { ui } = repo;
  ui.status(`pulling from ${hidePassword(place.location)}\n`);
  const peer = await openPeer(ui, place.location, repo);
  const names = await namedRevisions(place, options, repo, () => peer.branchHeads());
  const remoteBookmarks = names.length || options.bookmark.length ? await bookmarksOfPeer(peer) : undefined;
  const explicitBookmarks = options.bookmark.map((name) => expandBookmark(repo, name));
  const absent = explicitBookmarks.find((name) => !remoteBookmarks!.has(name));
  if (absent !== undefined) throw new HgError('INPUT', `remote bookmark ${absent} not found!`);
  const named: NodeId[] = [];
  for (const name of names) named.push(await peer.lookup(name));
  const heads = [...named, ...explicitBookmarks.map((name) => remoteBookmarks!.get(name)!)];

  const work = async () => {
    const addedHeads = await pull(repo, peer, {
      heads: heads.length ? heads : undefined,
      isForced: options.force,
      remoteBookmarks,
      explicitBookmarks,
      bookmarksMode: place.options.get('bookmarks.mode'),
      asksFirst: options.confirm,
    });
    if (!named.length) return follow(repo, addedHeads, options.update);
    const bookmark = options.rev[0] ?? place.branch;
    return follow(repo, addedHeads, options.update, repo.unfiltered.findRev(named[0]!), bookmark);
  };
  // With one lock for both steps, the pull's last hooks run after the update.
  return options.update ? changing(repo, work) : work();
}

/** `follow` runs after each source, and gives an exit code. */
export async function pullFrom(
  repo: Repository,
  args: ByteString[],
  options: Options,
  follow: typeof afterArrival,
): Promise<number> {
  const { ui } = repo;
  refuseRemoteOptions(options);
  if (options.update && ui.config.value('commands.update.requiredest'))
    throw new HgError(
      'INPUT',
      'update destination required by configuration',
      'use hg pull followed by hg update DEST',
    );
  let exitCode = 0;
  for (const place of pullPlaces(ui, args)) if (await pullFromPlace(repo, place, options, follow)) exitCode = 1;
  return exitCode;
}
