import type { ByteString } from '../../foundation/base/types';
import type { Command } from '../framework/command';
import { GLOBAL_OPTIONS, parseOptions } from '../framework/dispatch/parse-options';
import type { Repository } from '../../repository/repository';
import { changing } from '../../repository/transactions/locks';
import { runExtended } from './load';

/** Runs a command on an open repository. Options that are not given have their usual values. */
export function delegate(
  repo: Repository,
  name: string,
  definition: unknown,
  args: ByteString[],
  given: object = {},
): Promise<number> {
  const command = definition as Command;
  const options = { ...parseOptions([], { ...GLOBAL_OPTIONS, ...command.options }).values, ...given };
  const run = () => runExtended(name, command, { ui: repo.ui, repo, args, options });
  return command.changes ? changing(repo, run) : run();
}
