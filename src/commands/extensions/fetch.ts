import type { HgDate } from '../../foundation/base/date-format';
import { HgError } from '../../foundation/base/errors';
import { type ByteString, type Rev, WORKING_REV } from '../../foundation/base/types';
import { hidePassword } from '../../foundation/config/paths';
import { commitWorkingDirectory } from '../../operations/commit/commit';
import { headsToFetch, onlyPlace } from '../../operations/exchange/peers/locations';
import { openPeer } from '../../operations/exchange/peers/open-peer';
import { spelledOut } from '../../operations/exchange/peers/peer';
import { pull } from '../../operations/exchange/pull';
import { requireClean } from '../../operations/unfinished';
import { mergeAndReport } from '../../operations/update/branch-merge';
import { cleanUpdate, mergeInto, showCounts } from '../../operations/update/update';
import { isAncestor } from '../../repository/graph/graph';
import { branchesOf } from '../../repository/names/branches';
import type { Repository } from '../../repository/repository';
import { defineCommand, flag, list, type Values } from '../framework/command';
import { authorOptions, dateFrom, editOption, messageFrom, messageOptions } from '../framework/commit-options';
import { refuseRemoteOptions, remoteOptions } from '../framework/remote-options';

const OPTIONS = {
  rev: list('r', 'REV', 'only these changesets and their ancestors'),
  ...editOption,
  forceEditor: flag('', ''),
  switchParent: flag('', 'make your own head the first parent'),
  ...messageOptions,
  ...authorOptions,
  ...remoteOptions,
};

const openHeadsOf = (repo: Repository, branch: ByteString) => branchesOf(repo).get(branch)?.openHeads ?? [];
const nameOf = (repo: Repository, rev: Rev) => `${rev}:${repo.context(rev).shortName}`;

function requireCleanAtOnlyHead(repo: Repository): void {
  const { p1, branch } = repo.context(WORKING_REV);
  if (repo.length && p1.rev !== branchesOf(repo).get(branch)?.tip)
    throw new HgError('ABORT', 'working directory not at branch tip', "use 'hg update' to check out branch tip");
  requireClean(repo);
  if (openHeadsOf(repo, branch).length > 1)
    throw new HgError('ABORT', 'multiple heads in this branch (use "hg heads ." and "hg merge" to merge)');
}

/** Returns whether there were conflicts. */
async function mergeHeads(repo: Repository, own: Rev, pulled: Rev, isOwnFirst = false): Promise<boolean> {
  const { ui } = repo;
  const first = isOwnFirst ? own : pulled;
  const second = isOwnFirst ? pulled : own;
  if (!isOwnFirst) ui.status(`updating to ${nameOf(repo, first)}\n`);
  showCounts(repo, await cleanUpdate(repo, first));
  ui.status(`merging with ${nameOf(repo, second)}\n`);
  return !!(await mergeAndReport(repo, second, false, [], false));
}

async function commitMerge(
  repo: Repository,
  url: ByteString,
  date: HgDate | undefined,
  options: Values<typeof OPTIONS>,
): Promise<void> {
  const withoutUser = spelledOut(url).replace(/\/\/[^/]*@/, '//');
  const rev = await commitWorkingDirectory(repo, {
    message: messageFrom(repo.ui, options) || `Automated merge with ${withoutUser}`,
    user: options.user,
    date,
    edit: options.edit || options.forceEditor ? 'fetch' : undefined,
  });
  repo.ui.status(`new changeset ${nameOf(repo, rev!)} merges remote changes with local\n`);
}

export default defineCommand({
  usage: '[SOURCE]',
  summary: 'pull, and merge and commit if that makes a second head',
  help: 'The pulled head becomes the first parent. The working directory must be clean, and at the tip of its branch.',
  changes: true,
  argumentCount: [0, 1],
  options: OPTIONS,
  async run({ ui, repo, args, options }) {
    refuseRemoteOptions(options);
    const date = dateFrom(ui, options.date);
    const { p1: own, branch } = repo.context(WORKING_REV);
    requireCleanAtOnlyHead(repo);

    const place = onlyPlace(ui, 'fetch', args[0]);
    const peer = await openPeer(ui, place.location, repo);
    ui.status(`pulling from ${hidePassword(place.location)}\n`);
    // As in `hg`, what follows `#` does not narrow a fetch.
    const wanted = { heads: await headsToFetch(peer, { ...place, branch: undefined }, options, repo) };
    if ((await pull(repo, peer, wanted)) === undefined) return 0;
    const heads = openHeadsOf(repo, branch);
    if (!heads.length) return 0;
    // No open head descends from one that is closed, or that the pull has closed.
    const successor = heads.findLast((rev) => isAncestor(repo, own.rev, rev)) ?? own.rev;
    const others = heads.filter((rev) => rev !== successor);
    if (!others.length && successor !== own.rev) showCounts(repo, await mergeInto(repo, successor, {}));
    if (!others.length) return 0;
    if (successor !== own.rev) showCounts(repo, await cleanUpdate(repo, successor));
    if (others.length > 1) {
      ui.status(
        `not merging with ${others.length - 1} other new branch heads (use "hg heads ." and "hg merge" to merge them)\n`,
      );
      return 1;
    }

    if (await mergeHeads(repo, successor, others[0]!, options.switchParent)) return 1;
    await commitMerge(repo, peer.url, date, options);
    return 0;
  },
});
