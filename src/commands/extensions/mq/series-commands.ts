/** Commands that add patches to the series, and take them out. */
import { toByteString } from '../../../foundation/base/bytes';
import { ascending, descending } from '../../../foundation/base/collections';
import { attempt } from '../../../foundation/base/errors';
import { basename, dirname, joinPath, normalizePath } from '../../../foundation/base/paths';
import { firstLine } from '../../../foundation/base/strings';
import { type ByteString, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { queryRevs } from '../../../languages/revset/query';
import { openFormatter } from '../../../languages/template/formatter';
import { descendants, headsOf } from '../../../repository/graph/graph';
import { advancePhase, retractPhase } from '../../../repository/names/name-writes';
import { newCommitPhase, phaseOf, PUBLIC, SECRET } from '../../../repository/names/phases';
import { transact } from '../../../repository/transactions/transaction';
import { flag, list, text, type Values } from '../../framework/command';
import { readInputFile } from '../../framework/commit-options';
import { gitOption } from '../../framework/common-options';
import { exportOne } from '../../framework/display/exported-patch';
import { diffOptionsFor } from './patch-file';
import { push } from './push';
import { type Queue, refuse } from './queue';
import { queueCommand } from './queue-command';
import { changedPaths, localChanges } from './stack';
import { forgetPatches, recordRename, trackPatches } from './versioning';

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
    if ([`[mq]: ${patch.name}`, `imported patch ${patch.name}`].includes(repo.context(rev).description))
      ui.status(`patch ${patch.name} finalized without changeset message\n`);
    return patch;
  });
  for (const { node, name } of finished.filter((patch) => queue.lineOf(patch.name) < 0))
    ui.warn(`revision ${node.slice(0, 12)} refers to unknown patches: ${name}\n`);
  await deletePatches(
    queue,
    finished.map(({ name }) => name),
    keepsFiles,
  );
  applied.splice(0, finished.length);
  if (ui.config.boolean('mq', 'secret'))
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
    if (revs.includes(repo.context(WORKING_REV).p1.rev) && changedPaths({ ...localChanges(repo), deleted: [] }).length)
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
    const to = folder.hasFolder(args.at(-1)!) ? normalizePath(joinPath(args.at(-1)!, basename(from))) : args.at(-1)!;
    queue.checkName(to);
    if (queue.series.includes(to)) throw refuse(`patch ${to} is already in the series file`);
    ui.note(`renaming ${from} to ${to}\n`);
    folder.vfs.rename(queue.pathOf(from), queue.pathOf(to));
    if (dirname(from)) attempt(() => folder.vfs.remove(queue.pathOf(dirname(from))), 'ENOTEMPTY');
    queue.lines[queue.lineOf(from)] =
      to +
      queue
        .guardsOf(from)
        .map((guard) => ` #${guard}`)
        .join('');
    for (const patch of queue.applied) if (patch.name === from) patch.name = to;
    await recordRename(queue, from, to);
  },
});

function nameFrom(queue: Queue, title: ByteString, fallback: ByteString): ByteString {
  const stem =
    title
      .toLowerCase()
      .replace(/[^a-z\d]+/g, '_')
      .replace(/^_|_$/g, '')
      .slice(0, 75) || fallback;
  const isFree = (name: ByteString) =>
    !queue.series.includes(name) && attempt(() => (queue.checkName(name), true), 'ABORT');
  let name = stem;
  for (let number = 1; !isFree(name); number++) name = `${stem}__${number}`;
  return name;
}

function requireNew(queue: Queue, name: ByteString): void {
  if (queue.series.includes(name)) throw refuse(`patch ${name} is already in the series file`);
}

/** They go below the applied patches, so the newest is taken first. */
async function importChangesets(
  queue: Queue,
  revs: Rev[],
  options: { name?: ByteString; force?: boolean; git?: boolean },
  imported: ByteString[],
): Promise<void> {
  const { repo, ui, applied } = queue;
  const [newest, oldest] = [revs[0]!, revs.at(-1)!];
  const above = [...descendants(repo, [oldest])];
  if (headsOf(repo, above).length > 1) throw refuse(`revision ${oldest} is the root of more than one branch`);
  if (applied.some(({ node }) => node === repo.node(newest))) throw refuse(`revision ${newest} is already managed`);
  if (above.at(-1) !== (queue.top ? queue.revOf(queue.top) : newest))
    throw refuse(
      queue.top ? `revision ${newest} is not the parent of the queue` : `revision ${newest} has unmanaged children`,
    );
  for (const rev of revs) {
    const context = repo.context(rev);
    if (phaseOf(repo, rev) === PUBLIC)
      throw refuse(`revision ${rev} is not mutable`, "see 'hg help phases' for details");
    if (context.parents.length > 1) throw refuse(`cannot import merge revision ${rev}`);
    if (applied[0] && queue.baseOf(applied[0]) !== rev)
      throw refuse(`revision ${rev} is not the parent of ${rev === newest ? 'the queue' : queue.baseOf(applied[0])}`);
    const name = options.name || nameFrom(queue, firstLine(context.description), `${rev}.diff`);
    requireNew(queue, name);
    queue.checkName(name, options.force);
    let content = '';
    const formatter = await openFormatter(ui, repo, 'export', undefined, (part) => (content += part));
    exportOne(formatter, context, await diffOptionsFor(queue, [context.p1, context], options), false, false);
    formatter.end();
    queue.folder.write(name, content);
    queue.lines.unshift(name);
    applied.unshift({ node: context.node, name });
    imported.push(name);
  }
  if (ui.config.boolean('mq', 'secret'))
    await transact(repo, 'qimport', (transaction) => retractPhase(repo, transaction, revs, SECRET));
}

const IMPORT_OPTIONS = {
  existing: flag('e', "the file is in the queue's folder already"),
  name: text('n', 'NAME', "the patch's name"),
  force: flag('f', 'overwrite a patch of that name'),
  rev: list('r', 'REV', 'make applied patches of these changesets'),
  ...gitOption,
  push: flag('P', 'apply them too'),
};

function importFile(queue: Queue, file: ByteString, options: Values<typeof IMPORT_OPTIONS>, line: number): ByteString {
  const { folder, ui } = queue;
  if (file === '-' && (options.existing || !options.name))
    throw refuse(options.existing ? '-e is incompatible with import from -' : 'need --name to import a patch from -');
  const name = options.name || (options.existing ? file : basename(file.replace(/\/+$/, '')));
  if (options.existing && !folder.has(queue.pathOf(file))) throw refuse(`patch ${file} does not exist`);
  queue.checkName(name, options.force || (options.existing && !options.name));
  if (!options.force) requireNew(queue, name);
  if (!options.existing) {
    const content = attempt(() => readInputFile(ui, file), 'ENOENT', 'EISDIR', 'EACCES');
    if (!content) throw refuse(`unable to read file ${file}`);
    folder.write(name, toByteString(content));
  } else if (options.name) {
    ui.write(`renaming ${file} to ${name}\n`);
    folder.vfs.rename(queue.pathOf(file), queue.pathOf(name));
  }
  if (!queue.series.includes(name)) queue.lines.splice(line, 0, name);
  ui.warn(`adding ${name} to series file\n`);
  return name;
}

export const qimport = queueCommand({
  usage: '[-e] [-n NAME] [-f] [-g] [-P] [-r REV]... [FILE]...',
  summary: 'add patch files or changesets to the queue',
  help: 'Files go after the top patch, unapplied; - is standard input.',
  changes: true,
  options: IMPORT_OPTIONS,
  async run(queue, files, options) {
    if (files.length && options.rev.length) throw refuse('option "-r" not valid when importing files');
    if (!files.length && !options.rev.length) throw refuse('no files or revisions specified');
    const revs = [...queryRevs(queue.repo, options.rev)].sort(descending);
    if (options.name && files.length + revs.length > 1)
      throw refuse('option "-n" not valid when importing multiple patches');
    const imported: ByteString[] = [];
    try {
      if (revs.length) await importChangesets(queue, revs, options, imported);
      for (const file of files) imported.push(importFile(queue, file, options, queue.nextLine + imported.length));
    } finally {
      queue.save();
      await trackPatches(queue, imported);
    }
    return options.push && files.length ? push(queue, imported.at(-1), {}) : 0;
  },
});
