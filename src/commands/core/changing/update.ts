import { HgError } from '../../../foundation/base/errors';
import { type ByteString, type Rev } from '../../../foundation/base/types';
import { querySingle } from '../../../languages/revset/query';
import { useMergeTool } from '../../../operations/merge/tool-choice';
import { clearForUpdate } from '../../../operations/unfinished';
import { updateTo } from '../../../operations/update/update-to';
import { describeIfHidden } from '../../../repository/names/names';
import type { Repository } from '../../../repository/repository';
import { atMostOne, defineCommand, flag, text } from '../../framework/command';
import { findByDate, toolOption } from '../../framework/commit-options';

/** Undefined if the choice is left to the update itself. */
function chosenTarget(repo: Repository, spec: ByteString | undefined, date: ByteString | undefined): Rev | undefined {
  if (date) return findByDate(repo, date);
  if (!spec) return undefined;
  const context = querySingle(repo, spec);
  return context.isWorking ? undefined : context.rev;
}

export default defineCommand({
  usage: '[-C|-c|-m] [-d DATE] [[-r] REV]',
  summary: 'move the working directory to a changeset',
  help: `Goes to the newest head of the current branch, unless told where. Uncommitted changes are merged in if the
    target is an ancestor or a descendant; otherwise choose --merge or --clean. Exits with 1 if there are conflicts.`,
  changes: true,
  argumentCount: [0, 1],
  options: {
    clean: flag('C', 'throw uncommitted work away, and keep no copy'),
    check: flag('c', 'refuse if there are uncommitted changes'),
    merge: flag('m', 'merge uncommitted changes, wherever the target is'),
    date: text('d', 'DATE', 'go to the newest changeset of these dates'),
    rev: text('r', 'REV', 'where to go'),
    ...toolOption,
  },
  async run({ ui, repo, args: [given], options }) {
    atMostOne(options, 'clean', 'check', 'merge');
    if (options.rev && given) throw new HgError('INPUT', 'please specify just one revision');
    const spec = options.rev || given;
    if (ui.config.value('commands.update.requiredest') && !spec && !options.date) {
      throw new HgError('INPUT', 'you must specify a destination', 'for example: hg update ".::"');
    }
    if (options.date && spec !== undefined) throw new HgError('INPUT', "you can't specify a revision and a date");
    clearForUpdate(repo);
    const chosen = chosenTarget(repo, spec, options.date);
    const hidden = chosen === undefined ? '' : describeIfHidden(repo, chosen);
    useMergeTool(ui, options.tool);
    const exitCode = await updateTo(repo, chosen, spec, options);
    if (hidden) ui.warn(`updated to ${hidden}`);
    return exitCode;
  },
});
