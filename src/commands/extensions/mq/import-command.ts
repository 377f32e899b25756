/** `qimport` makes patches of files and of changesets. */
import { toByteString } from '../../../foundation/base/bytes';
import { descending } from '../../../foundation/base/collections';
import { attempt } from '../../../foundation/base/errors';
import { basename } from '../../../foundation/base/paths';
import { firstLine } from '../../../foundation/base/strings';
import type { ByteString, Rev } from '../../../foundation/base/types';
import { queryRevs } from '../../../languages/revset/query';
import { openFormatter } from '../../../languages/template/formatter';
import type { Context } from '../../../repository/changesets/context';
import { descendants, headsOf } from '../../../repository/graph/graph';
import { retractPhase } from '../../../repository/names/name-writes';
import { phaseOf, PUBLIC, SECRET } from '../../../repository/names/phases';
import { transact } from '../../../repository/transactions/transaction';
import { flag, list, text, type Values } from '../../framework/command';
import { readInputFile } from '../../framework/commit-options';
import { gitOption } from '../../framework/common-options';
import { exportOne } from '../../framework/display/exported-patch';
import { extensionSetting } from '../settings';
import { diffOptionsFor } from './patch-file';
import { push } from './push';
import { type Queue, refuse } from './queue';
import { queueCommand } from './queue-command';
import { trackPatches } from './versioning';

const LONGEST_MADE_NAME = 75;

function isFreeName(queue: Queue, name: ByteString): boolean {
  const passesCheck = () => {
    queue.checkName(name);
    return true;
  };
  return !queue.series.includes(name) && !!attempt(passesCheck, 'ABORT');
}

/** A name made of the words in the first line of the description, with a number added if it is taken. */
function nameFor(queue: Queue, { description, rev }: Context): ByteString {
  const words =
    firstLine(description)
      .toLowerCase()
      .match(/[a-z\d]+/g) ?? [];
  const stem = words.join('_').slice(0, LONGEST_MADE_NAME) || `${rev}.diff`;
  let name = stem;
  for (let number = 1; !isFreeName(queue, name); number++) name = `${stem}__${number}`;
  return name;
}

function requireNew(queue: Queue, name: ByteString): void {
  if (queue.series.includes(name)) throw refuse(`patch ${name} is already in the series file`);
}

/** The queue must be able to pop the changesets, so nothing but applied patches may descend from them. */
function requireOnlyPatchesAbove(queue: Queue, newest: Rev, oldest: Rev): void {
  const { repo, applied, top } = queue;
  const above = [...descendants(repo, [oldest])];
  if (headsOf(repo, above).length > 1) throw refuse(`revision ${oldest} is the root of more than one branch`);
  if (applied.some(({ node }) => node === repo.node(newest))) throw refuse(`revision ${newest} is already managed`);
  const head = above.at(-1);
  if (top && head !== queue.revOf(top)) throw refuse(`revision ${newest} is not the parent of the queue`);
  if (!top && head !== newest) throw refuse(`revision ${newest} has unmanaged children`);
}

function requireFitsBelow(queue: Queue, { rev, parents }: Context, isNewest: boolean): void {
  if (phaseOf(queue.repo, rev) === PUBLIC)
    throw refuse(`revision ${rev} is not mutable`, "see 'hg help phases' for details");
  if (parents.length > 1) throw refuse(`cannot import merge revision ${rev}`);
  const [lowest] = queue.applied;
  if (lowest && queue.baseOf(lowest) !== rev)
    throw refuse(`revision ${rev} is not the parent of ${isNewest ? 'the queue' : queue.baseOf(lowest)}`);
}

async function exportedText(queue: Queue, context: Context, git: boolean | undefined): Promise<ByteString> {
  const parts: ByteString[] = [];
  const formatter = await openFormatter(queue.ui, queue.repo, 'export', undefined, (part) => parts.push(part));
  exportOne(formatter, context, await diffOptionsFor(queue, [context.p1, context], { git }), false, false);
  formatter.end();
  return parts.join('');
}

/** Each changeset becomes the lowest applied patch, so `revs` starts with the newest. Adds each name to `imported`. */
async function importChangesets(
  queue: Queue,
  revs: Rev[],
  options: Values<typeof IMPORT_OPTIONS>,
  imported: ByteString[],
): Promise<void> {
  const { repo, ui } = queue;
  requireOnlyPatchesAbove(queue, revs[0]!, revs.at(-1)!);
  for (const rev of revs) {
    const context = repo.context(rev);
    requireFitsBelow(queue, context, rev === revs[0]);
    const name = options.name || nameFor(queue, context);
    requireNew(queue, name);
    queue.checkName(name, options.force);
    queue.folder.write(name, await exportedText(queue, context, options.git));
    queue.lines.unshift(name);
    queue.applied.unshift({ node: context.node, name });
    imported.push(name);
  }
  if (extensionSetting(ui.config, 'mq.secret'))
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

/** Adopts a file that is in the queue's folder already, and returns the patch's name. */
function adoptFile(queue: Queue, file: ByteString, options: Values<typeof IMPORT_OPTIONS>): ByteString {
  const { folder, ui } = queue;
  if (file === '-') throw refuse('-e is incompatible with import from -');
  if (!folder.has(queue.pathOf(file))) throw refuse(`patch ${file} does not exist`);
  const name = options.name || file;
  queue.checkName(name, options.force || !options.name);
  if (!options.force) requireNew(queue, name);
  if (options.name) {
    ui.write(`renaming ${file} to ${name}\n`);
    folder.vfs.rename(queue.pathOf(file), queue.pathOf(name));
  }
  return name;
}

/** Copies a file into the queue's folder, and returns the patch's name. */
function copyFile(queue: Queue, file: ByteString, options: Values<typeof IMPORT_OPTIONS>): ByteString {
  if (file === '-' && !options.name) throw refuse('need --name to import a patch from -');
  const name = options.name || basename(file.replace(/\/+$/, ''));
  queue.checkName(name, options.force);
  if (!options.force) requireNew(queue, name);
  const content = attempt(() => readInputFile(queue.ui, file), 'ENOENT', 'EISDIR', 'EACCES');
  if (!content) throw refuse(`unable to read file ${file}`);
  queue.folder.write(name, toByteString(content));
  return name;
}

function importFile(queue: Queue, file: ByteString, options: Values<typeof IMPORT_OPTIONS>, line: number): ByteString {
  const name = options.existing ? adoptFile(queue, file, options) : copyFile(queue, file, options);
  if (!queue.series.includes(name)) queue.lines.splice(line, 0, name);
  queue.ui.warn(`adding ${name} to series file\n`);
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
      // Patches that were imported before a failure stay in the queue.
      queue.save();
      await trackPatches(queue, imported);
    }
    return options.push && files.length ? push(queue, imported.at(-1), {}) : 0;
  },
});
