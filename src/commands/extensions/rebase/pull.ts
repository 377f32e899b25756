import { HgError } from '../../../foundation/base/errors';
import type { Rev } from '../../../foundation/base/types';
import { useMergeTool } from '../../../operations/merge/tool-choice';
import { requireClean, requireNoOperation } from '../../../operations/unfinished';
import { defaultUpdateTarget } from '../../../operations/update/destination';
import { updateTo } from '../../../operations/update/update-to';
import { changing } from '../../../repository/transactions/locks';
import { workingParentRevs } from '../../../repository/working-parents';
import { defineCommand, deriveCommand, flag } from '../../framework/command';
import { toolOption } from '../../framework/commit-options';
import { PULL_OPTIONS, pullFrom } from '../../framework/shared/pull-from';
import { extensionSetting } from '../settings';
import { startRebase } from './run';
import { defaultDestination, NoDestination } from './selection';

/** `pull`, with `--rebase`. */
export default deriveCommand('pull', (pull) =>
  defineCommand({
    ...pull,
    repository: 'required',
    options: { ...PULL_OPTIONS, rebase: flag('', 'afterwards, move your changesets onto the new head'), ...toolOption },
    run(invocation) {
      const { ui, repo, args, options } = invocation;
      if (options.tool && !options.rebase) throw new HgError('INPUT', '--tool can only be used with --rebase');
      if (!options.rebase) return pull.run(invocation);
      if (extensionSetting(ui.config, 'commands.rebase.requiredest'))
        throw new HgError(
          'INPUT',
          'rebase destination required by configuration',
          'use hg pull followed by hg rebase -d DEST',
        );
      return changing(repo, async () => {
        requireNoOperation(repo, ({ name }) => name === 'merge');
        requireClean(repo, false, 'cannot pull with rebase: please commit or shelve your changes first');
        const { length } = repo;
        await pullFrom(repo, args, { ...options, update: false }, () => Promise.resolve(0));
        if (repo.length === length) return 0;
        const allows = (rev: Rev) => rev >= length;
        const [parent] = workingParentRevs(repo);
        try {
          defaultDestination(repo, [parent], allows);
        } catch (error) {
          if (!(error instanceof NoDestination)) throw error;
          const stays = defaultUpdateTarget(repo, false).rev === parent;
          ui.status(stays ? 'nothing to rebase\n' : 'nothing to rebase - updating instead\n');
          return stays ? 0 : updateTo(repo, undefined, undefined);
        }
        useMergeTool(ui, options.tool);
        await startRebase(repo, { rev: [], source: [], base: [], dest: undefined, allows });
        return 0;
      });
    },
  }),
);
