import { HgError } from '../../base/errors';
import { WORKING_REV } from '../../base/types';
import { commitWorkingDirectory } from '../../merge/commit';
import { requireNoOperation } from '../../merge/unfinished';
import { branchesOf } from '../../repo/branches';
import type { Context } from '../../repo/context';
import { SECRET } from '../../repo/phases';
import type { Repository } from '../../repo/repository';
import { matchFiles } from '../../revset/query';
import { addAndRemove } from '../../workdir/add-remove';
import { forgetDirstate } from '../../workdir/dirstate';
import { pathShower } from '../../workdir/path-display';
import { defineCommand, flag } from '../command';
import { patternChoice, patternOptions, refuseSubrepos, subreposOption } from '../common-options';
import { parseOptions } from '../dispatch/parse-options';
import { authorOptions, dateFrom, editOption, headWatcher, messageFrom, messageOptions } from './commit-options';

function checkClosing({ repo, branch, p1 }: Context, isForced: boolean | undefined): void {
  const heads = branchesOf(repo).get(branch)?.openHeads ?? [];
  if (p1.closesBranch) throw new HgError('INPUT', 'current revision is already a branch closing head');
  if (!heads.length) throw new HgError('INPUT', `branch "${branch}" has no heads to close`);
  if (branch === p1.branch && !heads.includes(p1.rev) && !isForced) {
    throw new HgError(
      'INPUT',
      'can only close branch heads',
      'use --force-close-branch to close branch from a non-head changeset',
    );
  }
}

async function showStatusAfterCommit(repo: Repository): Promise<void> {
  const { default: status } = await import('../files/status');
  await status.run({ ui: repo.ui, repo, args: [], options: parseOptions([], status.options).values });
}

export default defineCommand({
  usage: '[OPTION]... [FILE]...',
  summary: 'record changes as a new changeset',
  help: `Records all changes, or those to the given files. Without a description it opens the editor. Exits with 1 if
    nothing changed.`,
  repository: 'inferred',
  changes: true,
  options: {
    addremove: flag('A', 'first add new files and remove missing ones'),
    closeBranch: flag('', 'mark this head of the branch as closed'),
    secret: flag('s', 'put the changeset in the secret phase'),
    ...editOption,
    forceCloseBranch: flag('', 'close the branch from a changeset that is no head'),
    ...patternOptions,
    ...messageOptions,
    ...authorOptions,
    ...subreposOption,
  },
  async run({ ui, repo, args, options }) {
    requireNoOperation(repo, ({ allowsCommit }) => allowsCommit);
    const working = repo.context(WORKING_REV);
    refuseSubrepos(working, options);
    const closes = options.closeBranch || options.forceCloseBranch;
    if (closes) checkClosing(working, options.forceCloseBranch);
    const [date, message] = [dateFrom(ui, options.date), messageFrom(ui, options)];
    const matcher = matchFiles(working, patternChoice(args, options));
    const reportHeads = headWatcher(repo, working.branch);
    const edit =
      options.edit || !message ? `commit.normal.${working.parents.length > 1 ? 'merge' : 'normal'}` : undefined;
    let rev;
    try {
      if (
        options.addremove &&
        !addAndRemove(repo, matcher, { similarity: 0, show: pathShower(repo, matcher.kind !== 'all') })
      ) {
        throw new HgError('ABORT', 'failed to mark all new/missing files as added/removed');
      }
      const extra = new Map(closes ? [['close', '1']] : []);
      rev = await commitWorkingDirectory(repo, {
        message,
        edit,
        user: options.user,
        date,
        extra,
        matcher,
        phase: options.secret ? SECRET : undefined,
      });
    } catch (error) {
      // What `--addremove` did is taken back with the commit.
      forgetDirstate(repo);
      throw error;
    }
    if (rev !== undefined) {
      reportHeads(rev);
      if (ui.config.boolean('commands', 'commit.post-status')) await showStatusAfterCommit(repo);
      return 0;
    }
    const { length } = repo.context(WORKING_REV).statusSince(working.p1, matcher, {}).deleted;
    ui.status(length ? `nothing changed (${length} missing files, see 'hg status')\n` : 'nothing changed\n');
    return 1;
  },
});
