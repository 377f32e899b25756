/** Commands that rename patches, and take them out of the series. */
import { FileError } from '../../../foundation/base/errors';
import { basename, dirname, joinPath, normalizePath } from '../../../foundation/base/paths';
import { type ByteString, WORKING_REV } from '../../../foundation/base/types';
import { queryRevs } from '../../../languages/revset/query';
import { hasChanges } from '../../../operations/update/update';
import { flag, list } from '../../framework/command';
import { deletePatches, finishPatches, patchesToFinish, releasePatches } from './finish';
import { localChanges } from './local-changes';
import { type Queue, refuse } from './queue';
import { queueCommand } from './queue-command';
import { withGuards } from './series-file';
import { recordRename } from './versioning';

export const qfinish = queueCommand({
  usage: '[-a] [REV]...',
  summary: 'make ordinary changesets of applied patches',
  help: 'They must be the lowest ones. Their files are deleted.',
  changes: true,
  options: { applied: flag('a', 'finish all that are applied') },
  async run(queue, specs, options) {
    const { repo, ui } = queue;
    if (!specs.length && !options.applied) throw refuse('no revisions specified');
    if (!queue.top) return ui.status('no patches applied\n');
    const revs = [...queryRevs(repo, options.applied ? ['qbase::qtip', ...specs] : specs)];
    if (revs.includes(repo.context(WORKING_REV).p1.rev) && hasChanges({ ...localChanges(repo), deleted: [] }))
      ui.warn('warning: uncommitted changes in the working directory\n');
    await finishPatches(queue, revs);
  },
});

function findUnapplied(queue: Queue, given: ByteString): ByteString {
  const name = queue.find(given, true);
  if (queue.isApplied(name)) throw refuse(`cannot delete applied patch ${name}`);
  return name;
}

export const qdelete = queueCommand({
  usage: '[-k] [PATCH]...',
  summary: 'take unapplied patches out of the series',
  help: 'Their files are deleted.',
  changes: true,
  options: {
    keep: flag('k', 'keep their files'),
    rev: list('r', 'REV', 'finish these applied patches, as qfinish does'),
  },
  async run(queue, given, options) {
    if (!given.length && !options.rev.length) throw refuse('qdelete requires at least one revision or patch name');
    const names = [...new Set(given.map((name) => findUnapplied(queue, name)))];
    if (options.rev.length && !queue.top) throw refuse('no patches applied');
    const finished = patchesToFinish(queue, [...queryRevs(queue.repo, options.rev)]);
    await releasePatches(queue, finished, options.keep);
    await deletePatches(queue, names, options.keep);
  },
});

function renameFile(queue: Queue, from: ByteString, to: ByteString): void {
  const { vfs } = queue.folder;
  const source = queue.pathOf(from);
  const target = queue.pathOf(to);
  vfs.mkdir(dirname(target));
  if (!vfs.stat(source)) throw new FileError('ENOENT', source);
  if (to.endsWith('/')) throw new FileError('ENOTDIR', source);
  vfs.rename(source, target);
}

export const qrename = queueCommand({
  usage: 'PATCH1 [PATCH2]',
  summary: 'rename a patch',
  help: 'With one name, renames the top patch to that.',
  changes: true,
  argumentCount: [1, 2],
  options: {},
  async run(queue, args) {
    const { folder, ui } = queue;
    const from = args.length > 1 && args[0] ? queue.find(args[0]) : queue.topInSeries;
    if (!from) return ui.write('no patches applied\n');
    const given = args.at(-1)!;
    const to = folder.hasFolder(given) ? normalizePath(joinPath(given, basename(from))) : given;
    queue.checkName(to);
    if (queue.lineOf(from) < 0) throw refuse(`patch ${from} not in series`);
    queue.refuseRepeated(to);
    ui.note(`renaming ${from} to ${to}\n`);
    renameFile(queue, from, to);
    queue.lines[queue.lineOf(from)] = withGuards(to, queue.guardsOf(from));
    for (const patch of queue.applied) if (patch.name === from) patch.name = to;
    await recordRename(queue, from, to);
  },
});
