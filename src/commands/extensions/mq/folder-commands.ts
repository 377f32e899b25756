/** Commands that make, commit and clone a queue's folder. */
import { hasCode, HgError } from '../../../foundation/base/errors';
import { basename } from '../../../foundation/base/paths';
import type { ByteString } from '../../../foundation/base/types';
import { hasScheme } from '../../../foundation/config/paths';
import { openPeer } from '../../../operations/exchange/peers/open-peer';
import { strip } from '../../../operations/rewrite/strip';
import { mergeInto, showCounts } from '../../../operations/update/update';
import type { Repository } from '../../../repository/repository';
import { changing } from '../../../repository/transactions/locks';
import { defineCommand, deriveCommand, flag, text } from '../../framework/command';
import { loadCoreCommand } from '../../framework/command-table';
import { delegate } from '../../framework/delegate';
import { namedRoot, openOtherRepository } from '../../framework/dispatch/environment';
import { refuseRemoteOptions, remoteOptions } from '../../framework/remote-options';
import { Queue, refuse } from './queue';
import { queueCommand } from './queue-command';
import { createQueue, queueRepository } from './versioning';

export const qinit = queueCommand({
  usage: '[-c]',
  summary: 'make an empty queue',
  help: 'The other commands make one when they need it.',
  changes: true,
  argumentCount: [0, 0],
  options: { createRepo: flag('c', 'make it a repository, so that the patches have a history') },
  run: (queue, _args, options) => createQueue(queue, options.createRepo),
});

export const qcommit = deriveCommand('commit', (commit) =>
  queueCommand({
    usage: commit.usage,
    summary: "commit in the queue's repository",
    help: 'The same as commit --mq.',
    repository: 'inferred',
    options: commit.options,
    async run(queue, args, options) {
      const own = await queueRepository(queue);
      if (!own) throw refuse('no queue repository');
      // Unlike `commit --mq`, it succeeds if nothing has changed.
      await delegate(own, 'commit', commit, args, options);
    },
  }),
);

/** Secret patches may not have been copied. */
async function stripApplied(copy: Repository, source: Repository): Promise<void> {
  const node = new Queue(source).applied[0]?.node;
  if (!node) return;
  if (source.unfiltered.findRev(node) === undefined) throw new HgError('CORRUPT', `00changelog@${node}: no node`);
  if (copy.findRev(node) === undefined) return;
  copy.ui.note('stripping applied patches from destination repository\n');
  await changing(copy, () => strip(copy, [node], {}));
}

export const qclone = defineCommand({
  usage: '[OPTION]... SOURCE [DEST]',
  summary: 'clone a repository and its versioned queue',
  help: 'No patch is applied in the copy.',
  repository: 'none',
  argumentCount: [1, 2],
  options: {
    noupdate: flag('U', 'check nothing out'),
    pull: flag('', 'rebuild the store, in place of copying it'),
    uncompressed: flag('', ''),
    patches: text('p', 'REPO', "the queue's repository; SOURCE/.hg/patches unless given"),
    ...remoteOptions,
  },
  async run({ ui, args: [source, given], options }) {
    refuseRemoteOptions(options);
    const sourceRoot = source!.replace(/\/+$/, '');
    const destination = given ?? basename(sourceRoot);
    const patches = options.patches || `${sourceRoot}/.hg/patches`;
    await openPeer(ui, source!);
    await openPeer(ui, patches).catch((error: unknown) => {
      throw hasCode(error, 'NO_REPOSITORY') ? refuse('versioned patch repository not found (see init --mq)') : error;
    });
    const clone = await loadCoreCommand(ui.host, 'clone');
    const copy = (from: ByteString, to: ByteString, isBare: boolean | undefined) =>
      clone.run({
        ui,
        repo: undefined,
        args: [from, to],
        options: { ...options, rev: [], branch: [], noupdate: isBare } as never,
      });
    ui.note('cloning main repository\n');
    await copy(source!, destination, true);
    ui.note('cloning patch repository\n');
    await copy(patches, `${destination}/.hg/patches`, options.noupdate);
    const repo = await openOtherRepository(ui, namedRoot(ui, destination));
    if (!hasScheme(source!)) await stripApplied(repo, await openOtherRepository(ui, source!));
    if (options.noupdate) return;
    ui.note('updating destination repository\n');
    showCounts(repo, await mergeInto(repo, repo.tip, {}));
  },
});
