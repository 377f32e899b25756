import { HgError } from '../../../foundation/base/errors';
import type { ByteString } from '../../../foundation/base/types';
import { useMergeTool } from '../../../operations/merge/tool-choice';
import { requireNoOperation } from '../../../operations/unfinished';
import type { Repository } from '../../../repository/repository';
import { defineCommand, flag, text } from '../../framework/command';
import { toolOption } from '../../framework/commit-options';
import { abortUnshelve, continueUnshelve, unshelve } from './restore';
import { Shelves } from './shelves';

function chooseShelf(repo: Repository, names: ByteString[]): ByteString {
  if (names.length > 1) throw new HgError('INPUT', 'can only unshelve one change at a time');
  const shelves = new Shelves(repo);
  const name = names[0] ?? shelves.list()[0]?.name;
  if (name === undefined) throw new HgError('STATE', 'no shelved changes to apply!');
  if (!names.length) repo.ui.status(`unshelving change '${name}'\n`);
  if (!shelves.has(name)) throw new HgError('INPUT', `shelved change '${name}' not found`);
  return name;
}

export default defineCommand({
  usage: '[OPTION]... [[-n] SHELVED]',
  summary: 'bring shelved changes back into the working directory',
  help: `Takes the newest shelf unless one is named, and merges it with what the working directory has. After a conflict,
  resolve the files and use --continue. The shelf then moves to .hg/shelve-backup.`,
  changes: true,
  options: {
    abort: flag('a', 'give up after a conflict'),
    continue: flag('c', 'go on after a conflict'),
    interactive: flag('i', 'ask about each change, and leave the others on the shelf'),
    keep: flag('k', 'keep the shelf'),
    name: text('n', 'NAME', 'the shelf to take'),
    date: text('', 'DATE', 'the date of the changeset that holds uncommitted changes meanwhile'),
    ...toolOption,
  },
  run({ ui, repo, args, options }) {
    const names = [...args, ...(options.name ? [options.name] : [])];
    const { keep: keeps, interactive: asks } = options;
    if (!options.abort && !options.continue) requireNoOperation(repo);
    if (asks && keeps) throw new HgError('INPUT', '--keep on --interactive is not yet supported');
    if (options.abort && options.continue) throw new HgError('INPUT', 'cannot use both abort and continue');
    if (options.abort || options.continue) {
      if (names.length) throw new HgError('INPUT', 'cannot combine abort/continue with naming a shelved change');
      if (options.abort && options.tool) ui.warn('tool option will be ignored\n');
      return options.abort ? abortUnshelve(repo) : continueUnshelve(repo, { keeps, asks, date: options.date });
    }
    const name = chooseShelf(repo, names);
    useMergeTool(ui, options.tool);
    return unshelve(repo, name, { keeps: !!keeps, asks: !!asks, date: options.date });
  },
});
