/** Commands that rename patches, and take them out of the series. */
import { ascending } from '../../../foundation/base/collections';
import { attempt } from '../../../foundation/base/errors';
import { basename, dirname, joinPath, normalizePath } from '../../../foundation/base/paths';
import { type ByteString, type Rev, shortNode, WORKING_REV } from '../../../foundation/base/types';
import { queryRevs } from '../../../languages/revset/query';
import { hasChanges } from '../../../operations/update/update';
import { advancePhase } from '../../../repository/names/name-writes';
import { newCommitPhase } from '../../../repository/names/phases';
import { transact } from '../../../repository/transactions/transaction';
import { flag, list } from '../../framework/command';
import { extensionSetting } from '../settings';
import { DEFAULT_DESCRIPTIONS } from './applying';
import { localChanges } from './local-changes';
import { type Queue, refuse } from './queue';
import { queueCommand } from './queue-command';
import { withGuards } from './series-file';
import { forgetPatches, recordRename } from './versioning';

export async function deletePatches(queue: Queue, names: ByteString[], keepsFiles?: boolean): Promise<void> {
  if (!keepsFiles) await forgetPatches(queue, names);
  for (const name of names) {
    if (!keepsFiles) queue.folder.remove(queue.pathOf(name));
    if (queue.lineOf(name) >= 0) queue.lines.splice(queue.lineOf(name), 1);
  }
}

/** Makes ordinary changesets of the lowest applied patches. */
async function finish(queue: Queue, revs: Rev[], keepsFiles?: boolean): Promise<void> {
  const { repo, ui, applied } = queue;
  const finished = revs.toSorted(ascending).map((rev, at) => {
    const patch = applied[at];
    if (!patch || rev < queue.revOf(applied[0]!)) throw refuse(`revision ${rev} is not managed`);
    if (patch.node !== repo.node(rev)) throw refuse(`cannot delete revision ${rev} above applied patches`);
    const { description } = repo.context(rev);
    if (Object.values(DEFAULT_DESCRIPTIONS).some((describe) => describe(patch.name) === description))
      ui.status(`patch ${patch.name} finalized without changeset message\n`);
    return patch;
  });
  for (const { node, name } of finished.filter((patch) => queue.lineOf(patch.name) < 0))
    ui.warn(`revision ${shortNode(node)} refers to unknown patches: ${name}\n`);
  await deletePatches(
    queue,
    finished.map(({ name }) => name),
    keepsFiles,
  );
  applied.splice(0, finished.length);
  if (extensionSetting(ui.config, 'mq.secret'))
    await transact(repo, 'qfinish', (transaction) => advancePhase(repo, transaction, revs, newCommitPhase(repo)));
}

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
    await finish(queue, revs);
  },
});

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
    const names = [...new Set(given.map((name) => queue.find(name, true)))];
    const applied = names.find((name) => queue.isApplied(name));
    if (applied) throw refuse(`cannot delete applied patch ${applied}`);
    if (options.rev.length && !queue.top) throw refuse('no patches applied');
    if (options.rev.length) await finish(queue, [...queryRevs(queue.repo, options.rev)], options.keep);
    await deletePatches(queue, names, options.keep);
  },
});

export const qrename = queueCommand({
  usage: 'PATCH1 [PATCH2]',
  summary: 'rename a patch',
  help: 'With one name, renames the top patch to that.',
  changes: true,
  argumentCount: [1, 2],
  options: {},
  async run(queue, args) {
    const { folder, ui } = queue;
    const from = args.length > 1 ? queue.find(args[0]!) : queue.top?.name;
    if (!from) return ui.write('no patches applied\n');
    const given = args.at(-1)!;
    const to = folder.hasFolder(given) ? normalizePath(joinPath(given, basename(from))) : given;
    queue.checkName(to);
    if (queue.series.includes(to)) throw refuse(`patch ${to} is already in the series file`);
    ui.note(`renaming ${from} to ${to}\n`);
    folder.vfs.rename(queue.pathOf(from), queue.pathOf(to));
    if (dirname(from)) attempt(() => folder.vfs.remove(queue.pathOf(dirname(from))), 'ENOTEMPTY');
    queue.lines[queue.lineOf(from)] = withGuards(to, queue.guardsOf(from));
    for (const patch of queue.applied) if (patch.name === from) patch.name = to;
    await recordRename(queue, from, to);
  },
});
