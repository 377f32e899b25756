/** `.hg/patches.queues` lists the queues, and `.hg/patches.queue` names the active one. */
import { splitLines, trim } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import type { Repository } from '../../../repository/repository';
import { flag } from '../../framework/command';
import { type Queue, queueFolder, refuse } from './queue';
import { queueCommand } from './queue-command';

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
  if (!names.includes(name) && !purges) throw refuse('cannot delete queue that does not exist');
  if (name === active) throw refuse('cannot delete currently active queue');
  if (purges) queueFolder(repo, name).remove('');
  const others = names.filter((one) => one !== name);
  if (others.length < names.length) writeQueueList(repo, others);
}

function renameQueue(queue: Queue, { active, names }: QueueList, name: ByteString): void {
  const { repo } = queue;
  if (name === active) throw refuse(`can't rename "${name}" to its current name`);
  if (names.includes(name)) throw refuse(`queue "${name}" already exists`);
  const folder = queueFolder(repo, name);
  if (folder.has('')) throw refuse(`non-queue directory "${folder.path}" already exists`);
  if (queue.folder.has('')) repo.hg.vfs.rename(queue.folder.path, folder.path);
  writeQueueList(
    repo,
    names.map((one) => (one === active ? name : one)),
  );
  activate(repo, name);
}

function listQueue({ hg }: Repository, { names }: QueueList, name: ByteString): void {
  if (names.includes(name)) throw refuse(`queue "${name}" already exists`);
  hg.write(LIST_FILE, `${hg.has(LIST_FILE) ? hg.readString(LIST_FILE) : `${USUAL_QUEUE}\n`}${name}\n`);
}

function switchQueue(queue: Queue, queues: QueueList, name: ByteString, creates = false): void {
  if (creates) listQueue(queue.repo, queues, name);
  else if (!queues.names.includes(name)) throw refuse('use --create to create a new queue');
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
    if (options.create) return switchQueue(queue, queues, name, true);
    if (options.rename) return renameQueue(queue, queues, name);
    if (options.delete || options.purge) return deleteQueue(repo, queues, name, !options.delete);
    return switchQueue(queue, queues, name);
  },
});
