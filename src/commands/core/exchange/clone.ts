import { attempt, HgError } from '../../../foundation/base/errors';
import { basename, expandPath, normalizePath } from '../../../foundation/base/paths';
import { percentDecode } from '../../../foundation/base/strings';
import type { ByteString, NodeId } from '../../../foundation/base/types';
import { hasScheme, localPathOf } from '../../../foundation/config/paths';
import type { Ui } from '../../../foundation/ui/ui';
import { Folder } from '../../../foundation/vfs/folder';
import { clone } from '../../../operations/exchange/clone';
import { headsToFetch, type PeerAddress, pullPlaces } from '../../../operations/exchange/peers/locations';
import { openPeer } from '../../../operations/exchange/peers/open-peer';
import { mergeInto, showCounts } from '../../../operations/update/update';
import { addOnsOf } from '../../../repository/add-ons';
import { bookmarksOf } from '../../../repository/names/bookmarks';
import { branchesOf } from '../../../repository/names/branches';
import { setActiveBookmark } from '../../../repository/names/name-writes';
import { resolveSymbol } from '../../../repository/names/names';
import type { Repository } from '../../../repository/repository';
import { DEFAULT_BRANCH } from '../../../repository/store/changelog';
import { changing } from '../../../repository/transactions/locks';
import { atMostOne, defineCommand, flag, list, text } from '../../framework/command';
import { namedRoot } from '../../framework/dispatch/environment';
import { branchOption, refuseRemoteOptions, remoteOptions } from '../../framework/remote-options';

/** Checks out what was asked for, or else the bookmark `@`, or else the tip of the default branch. */
async function checkOut(repo: Repository, node: NodeId | undefined, name: ByteString | undefined): Promise<void> {
  const named =
    (node === undefined ? undefined : repo.findRev(node)) ??
    (name === undefined ? undefined : attempt(() => resolveSymbol(repo, name), 'UNKNOWN_REVISION'));
  const marked = named === undefined ? bookmarksOf(repo).get('@') : undefined;
  const rev = named ?? marked ?? branchesOf(repo).get(DEFAULT_BRANCH)?.tip ?? repo.tip;
  const { branch } = repo.context(rev);
  if (marked === undefined) repo.ui.status(`updating to branch ${branch}\n`);
  else repo.ui.status(`updating to bookmark @${branch === DEFAULT_BRANCH ? '' : ` on branch ${branch}`}\n`);
  const counts = await mergeInto(repo, rev, {});
  await changing(repo, () => {
    for (const addOn of addOnsOf(repo)) addOn.afterCheckout?.();
  });
  showCounts(repo, counts);
  const bookmark = marked === undefined ? name : '@';
  if (bookmark !== undefined && bookmarksOf(repo).has(bookmark)) setActiveBookmark(repo, bookmark);
}

function destinationFor(ui: Ui, source: ByteString, given: ByteString | undefined): Folder {
  const { host } = ui;
  const name = given ?? basename(normalizePath(percentDecode(source.replace(/^[\w+-]+:\/\/[^/]*/, ''))));
  if (given === undefined && name) ui.status(`destination directory: ${name}\n`);
  if (!name) throw new HgError('INPUT', 'empty destination path is not valid');
  const root = new Folder(host.vfs, namedRoot(ui, expandPath(name, host.env)));
  if (root.has('') && !root.hasFolder('')) throw new HgError('INPUT', `destination '${name}' already exists`);
  if (root.has('') && host.vfs.list(root.path).length) throw new HgError('INPUT', `destination '${name}' is not empty`);
  return root;
}

/** What the clone records as its path "default": a URL without its password, or an absolute path. */
function originOf(ui: Ui, { location, branch }: PeerAddress): ByteString {
  const isRemote = hasScheme(location) && !location.startsWith('file:');
  const address = isRemote ? location.replace(/^([^:/]+:\/\/[^:/@]*):[^/]*@/, '$1@') : localPathOf(location, ui.host);
  return branch ? `${address}#${branch}` : address;
}

export default defineCommand({
  usage: '[OPTION]... SOURCE [DEST]',
  summary: 'make a copy of a repository',
  help: `The source is a folder, a bundle or a URL; see 'hg help urls'. It becomes the copy's path "default". Checks out the
    bookmark @ or the default branch, unless told what.`,
  repository: 'none',
  argumentCount: [1, 2],
  options: {
    noupdate: flag('U', 'check nothing out'),
    updaterev: text('u', 'REV', 'what to check out'),
    rev: list('r', 'REV', 'only these changesets and their ancestors'),
    ...branchOption,
    pull: flag('', 'rebuild the store, in place of copying it'),
    uncompressed: flag('', ''),
    stream: flag('', "take the server's files as they are"),
    ...remoteOptions,
  },
  async run({ ui, args: [source, destination], options }) {
    refuseRemoteOptions(options);
    atMostOne(options, 'noupdate', 'updaterev');
    const [place] = pullPlaces(ui, [source!]) as [PeerAddress];
    const peer = await openPeer(ui, place.location);
    const heads = await headsToFetch(peer, place, options);
    const root = destinationFor(ui, place.location, destination);
    const repo = await clone(ui, peer, root, {
      origin: originOf(ui, place),
      heads,
      mayCopy: !options.pull,
      wantsStream: options.uncompressed || options.stream,
    });
    if (options.noupdate) return;
    const { updaterev } = options;
    const node = updaterev ? await peer.lookup(updaterev) : heads?.[0];
    await checkOut(repo, node, updaterev);
  },
});
