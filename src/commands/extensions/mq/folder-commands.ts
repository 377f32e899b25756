/** Commands on whole queues. `.hg/patches.queues` lists them, and `.hg/patches.queue` names the active one. */
import { hasCode } from '../../../foundation/base/errors';
import { basename } from '../../../foundation/base/paths';
import { splitLines, trim } from '../../../foundation/base/strings';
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
import { Queue, queueFolder, refuse } from './queue';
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
    options: commit.options,
    async run(queue, args, options) {
      const own = await queueRepository(queue);
      if (!own) throw refuse('no queue repository');
      // Unlike `commit --mq`, it succeeds if nothing has changed.
      await delegate(own, 'commit', commit, args, options);
    },
  }),
);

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
  },
  async run({ ui, args: [source, given], options }) {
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
    const lowest = hasScheme(source!) ? undefined : new Queue(await openOtherRepository(ui, source!)).applied[0];
    if (lowest && repo.findRev(lowest.node) !== undefined) {
      ui.note('stripping applied patches from destination repository\n');
      await changing(repo, () => strip(repo, [lowest.node], {}));
    }
    if (options.noupdate) return;
    ui.note('updating destination repository\n');
    showCounts(repo, await mergeInto(repo, repo.tip, {}));
  },
});

const USUAL_QUEUE = 'patches';
const LIST_FILE = 'patches.queues';
const ACTIVE_FILE = 'patches.queue';

interface QueueList {
  active: ByteString;
  /** Sorted, and with the active one. */
  names: ByteString[];
}

function readQueueList({ hg }: Repository): QueueList {
  const active = trim(hg.readString(ACTIVE_FILE)) || USUAL_QUEUE;
  const listed = hg.has(LIST_FILE) ? splitLines(hg.readString(LIST_FILE)).map((line) => trim(line)) : [USUAL_QUEUE];
  return { active, names: [...new Set([...listed, active])].filter(Boolean).sort() };
}

function writeQueueList({ hg }: Repository, names: ByteString[]): void {
  hg.write(LIST_FILE, names.map((name) => `${name}\n`).join(''));
}

function activate({ hg }: Repository, name: ByteString): void {
  hg.write(ACTIVE_FILE, name === USUAL_QUEUE ? '' : name);
}

function deleteQueue(repo: Repository, { active, names }: QueueList, name: ByteString, purges = false): void {
  if (!names.includes(name)) throw refuse('cannot delete queue that does not exist');
  if (name === active) throw refuse('cannot delete currently active queue');
  if (purges) queueFolder(repo, name).remove('');
  const others = names.filter((one) => one !== name);
  writeQueueList(repo, others);
}

function renameQueue(queue: Queue, { active, names }: QueueList, name: ByteString): void {
  const { repo } = queue;
  if (name === active) throw refuse(`can't rename "${name}" to its current name`);
  if (names.includes(name)) throw refuse(`queue "${name}" already exists`);
  const folder = queueFolder(repo, name);
  if (folder.has('')) throw refuse(`non-queue directory "${folder.path}" already exists`);
  if (queue.folder.has('')) repo.hg.vfs.rename(queue.folder.path, folder.path);
  // The queue is saved at the end of the command, which must not bring the old folder back.
  Object.assign(queue, { folder });
  writeQueueList(repo, [...names.filter((one) => one !== active), name]);
  activate(repo, name);
}

function switchQueue(queue: Queue, { names }: QueueList, name: ByteString, creates = false): void {
  const exists = names.includes(name);
  if (creates && exists) throw refuse(`queue "${name}" already exists`);
  if (!creates && !exists) throw refuse('use --create to create a new queue');
  writeQueueList(queue.repo, exists ? names : [...names, name]);
  if (queue.top) throw refuse('new queue created, but cannot make active as patches are applied');
  activate(queue.repo, name);
}

export const qqueue = queueCommand({
  usage: '[OPTION] [QUEUE]',
  summary: 'list, make, remove and switch between queues',
  help: 'With a name alone, switches to that queue. No patch may be applied then.',
  changes: true,
  argumentCount: [0, 1],
  options: {
    list: flag('l', 'list all'),
    active: flag('', 'name the active one'),
    create: flag('c', 'make one, and switch to it'),
    rename: flag('', 'rename the active one'),
    delete: flag('', 'forget one, and keep its folder'),
    purge: flag('', 'forget one, and delete its folder'),
  },
  run(queue, [name], options) {
    const { repo } = queue;
    const { ui } = repo;
    const queues = readQueueList(repo);
    if (options.active) return ui.write(`${queues.active}\n`);
    if (!name || options.list) {
      const lines = queues.names.map((one) =>
        one === queues.active && !ui.isQuiet ? `${one} (active)\n` : `${one}\n`,
      );
      return ui.write(lines.join(''));
    }
    if (/[:\\/.]/.test(name)) throw refuse('invalid queue name, may not contain the characters ":\\/."');
    if (options.delete || options.purge) return deleteQueue(repo, queues, name, options.purge);
    if (options.rename) return renameQueue(queue, queues, name);
    return switchQueue(queue, queues, name, options.create);
  },
});
