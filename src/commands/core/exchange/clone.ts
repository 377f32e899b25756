import { attempt } from '../../../foundation/base/errors';
import type { ByteString, NodeId } from '../../../foundation/base/types';
import { clone } from '../../../operations/exchange/clone';
import { mergeInto, showCounts } from '../../../operations/update/update';
import { addOnsOf } from '../../../repository/add-ons';
import { bookmarksOf } from '../../../repository/names/bookmarks';
import { branchesOf } from '../../../repository/names/branches';
import { setActiveBookmark } from '../../../repository/names/name-writes';
import { resolveSymbol } from '../../../repository/names/names';
import type { Repository } from '../../../repository/repository';
import { DEFAULT_BRANCH } from '../../../repository/store/changelog';
import { changing } from '../../../repository/transactions/locks';
import { defineCommand } from '../../framework/command';
import { CLONE_OPTIONS, planClone, wantsStream } from '../../framework/shared/clone-plan';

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

export default defineCommand({
  usage: '[OPTION]... SOURCE [DEST]',
  summary: 'make a copy of a repository',
  help: `The source is a folder, a bundle or a URL; see 'hg help urls'. It becomes the copy's path "default". Checks out the
    bookmark @ or the default branch, unless told what.`,
  repository: 'none',
  argumentCount: [1, 2],
  options: CLONE_OPTIONS,
  async run({ ui, args, options }) {
    const { peer, fullOrigin, root, heads } = await planClone(ui, args, options);
    const { updaterev } = options;
    const finish = async (repo: Repository) =>
      checkOut(repo, updaterev ? await peer.lookup(updaterev) : heads?.[0], updaterev);
    await clone(ui, peer, root, {
      origin: fullOrigin,
      heads,
      mayCopy: !options.pull,
      wantsStream: wantsStream(options),
      finish: options.noupdate ? undefined : finish,
    });
  },
});
