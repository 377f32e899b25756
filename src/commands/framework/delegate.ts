import type { ByteString } from '../../foundation/base/types';
import type { Repository } from '../../repository/repository';
import { changing } from '../../repository/transactions/locks';
import type { Command } from './command';
import { GLOBAL_OPTIONS, parseOptions } from './dispatch/parse-options';
import { EXTENSIONS } from './extension-set';

/** Runs a command on an open repository. Options that are not given have their usual values. */
export function delegate(
  repo: Repository,
  name: string,
  command: Command,
  args: ByteString[],
  given: object = {},
): Promise<number> {
  const options = { ...parseOptions([], { ...GLOBAL_OPTIONS, ...command.options }).values, ...given };
  const run = () => EXTENSIONS.of(repo.ui.host).run({ name, command, ui: repo.ui, repo, args, options });
  return command.changes ? changing(repo, run) : run();
}
