import { HgError } from '../../../foundation/base/errors';
import type { ByteString } from '../../../foundation/base/types';
import { useMergeTool } from '../../../operations/merge/tool-choice';
import { checkBackupSetting, keepsEmptySuccessors } from '../../../operations/rewrite/checks';
import { queryRevs } from '../../../languages/revset/query';
import { orphanRevs } from '../../../repository/obsolescence/obsolescence';
import type { Repository } from '../../../repository/repository';
import { atMostOne, defineCommand, flag, list, refuseTogether, text, type Values } from '../../framework/command';
import { dryRunOption, editOption, messageFrom, messageOptions, toolOption } from '../../framework/commit-options';
import { templateOption } from '../../framework/common-options';
import { abortRebase } from './abort';
import { continueRebase, type StartOptions, startRebase, stopRebase, tryRebase } from './run';

const OPTIONS = {
  source: list('s', 'REV', 'move these changesets and their descendants'),
  base: list('b', 'REV', 'move all that grew from where these left the destination'),
  rev: list('r', 'REV', 'move just these changesets'),
  dest: text('d', 'REV', 'the changeset to put them on'),
  collapse: flag('', 'make one changeset of them'),
  ...messageOptions,
  ...editOption,
  keep: flag('k', 'keep the originals'),
  keepbranches: flag('', 'keep the names of their branches'),
  detach: flag('D', ''),
  interactive: flag('i', ''),
  ...toolOption,
  stop: flag('', 'stop, and keep what has moved'),
  continue: flag('c', 'go on after a conflict'),
  abort: flag('a', 'stop, and undo what has moved'),
  autoOrphans: text('', 'REVSET', 'move the orphans among these onto the successors of their parents'),
  ...dryRunOption,
  ...templateOption,
  confirm: flag('', 'try it first, and ask'),
};

type Options = Values<typeof OPTIONS>;

function chooseAction(options: Options): 'abort' | 'stop' | 'continue' | undefined {
  const action = atMostOne(options, 'abort', 'stop', 'continue');
  if (action) refuseTogether(options, action, ['confirm', 'dryRun', 'rev', 'source', 'base', 'dest']);
  atMostOne(options, 'confirm', 'dryRun');
  atMostOne(options, 'rev', 'source', 'base');
  const others = (Object.keys(OPTIONS) as (keyof Options)[]).filter((name) => name !== 'autoOrphans');
  refuseTogether(options, 'autoOrphans', others);
  return action;
}

function refuseInteractive({ ui }: Repository): never {
  const enabling =
    ui.config.value('extensions.*', 'histedit')?.startsWith('!') === false ? '' : ' --config extensions.histedit=';
  throw new HgError(
    'INPUT',
    `interactive history editing is supported by the 'histedit' extension (see "hg${enabling} help -e histedit")`,
  );
}

function checkPurpose(repo: Repository, { interactive, message, collapse }: Options, isResuming: boolean): void {
  if (interactive) refuseInteractive(repo);
  if (message && !collapse) throw new HgError('INPUT', 'message can only be specified with collapse');
  if (isResuming && collapse) throw new HgError('INPUT', 'cannot use collapse with continue or abort');
}

function selectOrphans(repo: Repository, spec: ByteString): Partial<StartOptions> {
  const orphans = [...queryRevs(repo, [spec])].filter((rev) => orphanRevs(repo).has(rev));
  return { rev: [orphans.map((rev) => `rev(${rev})`).join('+') || 'none()'], findsDestinations: true };
}

export default defineCommand({
  usage: '[[-s REV]... | [-b REV]... | [-r REV]...] [-d REV] [OPTION]...',
  summary: 'move changesets onto another',
  help: `Merges each changeset into the destination in turn, and then removes the originals, which are kept in
  .hg/strip-backup. Without options, the working directory's line of history moves to the other head of its branch.

  After a conflict, resolve the files and use --continue. In --dest, SRC stands for each changeset and ALLSRC for all of
  them. Exits with 1 if there is nothing to move, or a conflict.`,
  changes: true,
  argumentCount: [0, 0],
  options: OPTIONS,
  run({ ui, repo, options }) {
    const action = chooseAction(options);
    const orphans = options.autoOrphans ? selectOrphans(repo, options.autoOrphans) : {};
    const message = messageFrom(ui, options);
    checkBackupSetting(repo);
    keepsEmptySuccessors(repo, 'rebase');
    if (action === 'stop') return stopRebase(repo);
    if (options.dryRun) ui.status('starting dry-run rebase; repository will not be changed\n');
    if (options.confirm) ui.status('starting in-memory rebase\n');
    checkPurpose(repo, { ...options, message }, !!action);
    if (action === 'abort' && options.tool) ui.warn('tool option will be ignored\n');
    if (action === 'abort') return abortRebase(repo);
    useMergeTool(ui, options.tool);
    if (action) return continueRebase(repo, options);
    const start = options.dryRun || options.confirm ? tryRebase : startRebase;
    return start(repo, { ...options, ...orphans, message });
  },
});
