import { HgError } from '../../../foundation/base/errors';
import { trim } from '../../../foundation/base/strings';
import { WORKING_REV } from '../../../foundation/base/types';
import { queryRevs } from '../../../languages/revset/query';
import { requireClean } from '../../../operations/unfinished';
import { branchesOf } from '../../../repository/names/branches';
import { checkNewName } from '../../../repository/names/name-writes';
import { changing } from '../../../repository/transactions/locks';
import { setWorkingBranch } from '../../../repository/workdir/tracking';
import { defineCommand, flag, list } from '../../framework/command';

export default defineCommand({
  usage: '[-fC] [NAME]',
  summary: 'show or set the branch of the next commit',
  help: 'A named branch is recorded in each of its changesets, for good. For a passing name, use a bookmark.',
  argumentCount: [0, 1],
  options: {
    force: flag('f', 'use the name of an existing branch'),
    clean: flag('C', "go back to the parent's branch"),
    rev: list('r', 'REV', 'move these changesets to the branch, which rewrites them'),
  },
  run({ ui, repo, args: [given = ''], options }) {
    const name = trim(given);
    if (!name && !options.clean && options.rev.length)
      throw new HgError('INPUT', 'no branch name specified for the revisions');
    if (!name && !options.clean) return ui.write(`${repo.context(WORKING_REV).branch}\n`);
    return changing(repo, async () => {
      const { p1, parents } = repo.context(WORKING_REV);
      if (options.clean) {
        setWorkingBranch(repo, p1.branch);
        return ui.status(`reset working directory to branch ${p1.branch}\n`);
      }
      checkNewName(name);
      if (options.rev.length) {
        // As in `hg`, this comes before any complaint about the revisions.
        requireClean(repo);
        const { changeBranch } = await import('../../../operations/rewrite/change-branch');
        return changeBranch(repo, [...queryRevs(repo, options.rev)], name, !!options.force);
      }
      if (!options.force && branchesOf(repo).has(name) && !parents.some(({ branch }) => branch === name)) {
        throw new HgError('INPUT', 'a branch of the same name already exists', "use 'hg update' to switch to it");
      }
      setWorkingBranch(repo, name);
      ui.status(`marked working directory as branch ${name}\n`);
      if (![...branchesOf(repo)].some(([other, { openHeads }]) => other !== 'default' && openHeads.length)) {
        ui.status('(branches are permanent and global, did you want a bookmark?)\n');
      }
    });
  },
});
