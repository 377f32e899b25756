import { type Command, defineCommand, flag, type Options, type Values } from '../../framework/command';
import type { ByteString } from '../../../foundation/base/types';
import { Queue } from './queue';

type Definition<Of extends Options> = Omit<Command<Of, 'required' | 'inferred'>, 'run'> & {
  run(queue: Queue, args: ByteString[], options: Values<Of>): number | void | Promise<number | void>;
};

/** A command on the active queue. One that changes it saves it at the end. */
export function queueCommand<Of extends Options>(definition: Definition<Of>) {
  return defineCommand({
    ...definition,
    async run({ repo, args, options }) {
      const queue = new Queue(repo);
      const exitCode = await definition.run(queue, args, options);
      if (definition.changes) queue.save();
      return exitCode;
    },
  });
}

export const summaryOption = { summary: flag('s', 'also show the first line of each description') };

export const policyOptions = {
  keepChanges: flag('', 'leave uncommitted changes that no patch touches'),
  force: flag('f', 'go on in spite of uncommitted changes'),
  noBackup: flag('', 'keep no .orig files'),
};
