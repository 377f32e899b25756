import { HgError } from '../../foundation/base/errors';
import { WORKING_REV } from '../../foundation/base/types';
import { hidePassword } from '../../foundation/config/paths';
import { commitWorkingDirectory } from '../../operations/commit/commit';
import { headsToFetch, type PeerAddress, pullPlaces } from '../../operations/exchange/peers/locations';
import { openPeer } from '../../operations/exchange/peers/open-peer';
import { pull } from '../../operations/exchange/pull';
import { requireClean } from '../../operations/unfinished';
import { mergeAndReport } from '../../operations/update/branch-merge';
import { cleanUpdate, mergeInto, showCounts } from '../../operations/update/update';
import { isAncestor } from '../../repository/graph/graph';
import { branchesOf } from '../../repository/names/branches';
import { defineCommand, flag, list } from '../framework/command';
import { authorOptions, dateFrom, editOption, messageFrom, messageOptions } from '../framework/commit-options';

export default defineCommand({
  usage: '[SOURCE]',
  summary: 'pull, and merge and commit if that makes a second head',
  help: 'The pulled head becomes the first parent. The working directory must be clean, and at the tip of its branch.',
  changes: true,
  argumentCount: [0, 1],
  options: {
    rev: list('r', 'REV', 'only these changesets and their ancestors'),
    ...editOption,
    forceEditor: flag('', ''),
    switchParent: flag('', 'make your own head the first parent'),
    ...messageOptions,
    ...authorOptions,
  },
  async run({ ui, repo, args, options }) {
    const date = dateFrom(ui, options.date);
    const { p1: own, branch } = repo.context(WORKING_REV);
    const heads = () => branchesOf(repo).get(branch)?.openHeads ?? [];
    const nameOf = (rev: number) => `${rev}:${repo.context(rev).shortName}`;
    if (own.rev !== (branchesOf(repo).get(branch)?.tip ?? (repo.length ? undefined : own.rev)))
      throw new HgError('ABORT', 'working directory not at branch tip', "use 'hg update' to check out branch tip");
    requireClean(repo);
    if (heads().length > 1)
      throw new HgError('ABORT', 'multiple heads in this branch (use "hg heads ." and "hg merge" to merge)');

    const [place] = pullPlaces(ui, args) as [PeerAddress];
    const peer = await openPeer(ui, place.location, repo);
    ui.status(`pulling from ${hidePassword(place.location)}\n`);
    const wanted = {
      heads: await headsToFetch(peer, place, options, repo),
      remoteBookmarks: await peer.keys('bookmarks'),
    };
    if ((await pull(repo, peer, wanted)) === undefined || !heads().length) return 0;
    const successor = heads().findLast((rev) => own.rev < 0 || isAncestor(repo, own.rev, rev))!;
    const others = heads().filter((rev) => rev !== successor);
    if (!others.length && successor !== own.rev) showCounts(repo, await mergeInto(repo, successor, {}));
    if (!others.length) return 0;
    if (successor !== own.rev) showCounts(repo, await cleanUpdate(repo, successor));
    if (others.length > 1) {
      ui.status(
        `not merging with ${others.length - 1} other new branch heads (use "hg heads ." and "hg merge" to merge them)\n`,
      );
      return 1;
    }

    const [first, second] = options.switchParent ? [successor, others[0]!] : [others[0]!, successor];
    if (!options.switchParent) ui.status(`updating to ${nameOf(first)}\n`);
    showCounts(repo, await cleanUpdate(repo, first));
    ui.status(`merging with ${nameOf(second)}\n`);
    if (await mergeAndReport(repo, second, false, undefined, false)) return 1;
    const message = messageFrom(ui, options) || `Automated merge with ${peer.url.replace(/\/\/[^/]*@/, '//')}`;
    const rev = await commitWorkingDirectory(repo, {
      message,
      user: options.user,
      date,
      edit: options.edit || options.forceEditor ? 'fetch' : undefined,
    });
    ui.status(`new changeset ${nameOf(rev!)} merges remote changes with local\n`);
    return 0;
  },
});
