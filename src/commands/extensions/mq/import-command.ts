/** `qimport` makes patches of files and of changesets. */
import { toByteString } from '../../../foundation/base/bytes';
import { descending } from '../../../foundation/base/collections';
import { attempt, FileError } from '../../../foundation/base/errors';
import { basename, dirname, parentFolders } from '../../../foundation/base/paths';
import type { ByteString } from '../../../foundation/base/types';
import { queryRevs } from '../../../languages/revset/query';
import { requireCommitted } from '../../../repository/require-committed';
import { forgetUndo } from '../../../repository/transactions/transaction';
import { flag, list, text, type Values } from '../../framework/command';
import { readInputFile } from '../../framework/commit-options';
import { gitOption } from '../../framework/common-options';
import { importChangesets } from './import-changesets';
import { push } from './push';
import { checkUnreserved, type Queue, refuse } from './queue';
import { queueCommand } from './queue-command';
import { trackNewPatches } from './versioning';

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
  checkUnreserved(file);
  if (!folder.has(queue.pathOf(file)) || folder.hasFolder(file)) throw refuse(`patch ${file} does not exist`);
  const { name } = options;
  if (!name) return file;
  queue.checkName(name, options.force);
  ui.write(`renaming ${file} to ${name}\n`);
  const isUnderFile = parentFolders(name).some((parent) => folder.stat(parent)?.kind === 'file');
  if (!folder.hasFolder(dirname(name))) throw new FileError(isUnderFile ? 'ENOTDIR' : 'ENOENT', queue.pathOf(file));
  folder.vfs.rename(queue.pathOf(file), queue.pathOf(name));
  return name;
}

/** Copies a file into the queue's folder, and returns the patch's name. */
function copyFile(queue: Queue, file: ByteString, options: Values<typeof IMPORT_OPTIONS>): ByteString {
  if (file === '-' && !options.name) throw refuse('need --name to import a patch from -');
  const name = options.name || basename(file.replace(/\/+$/, ''));
  queue.checkName(name, options.force);
  const content = attempt(() => readInputFile(queue.ui, file), 'ENOENT', 'EISDIR', 'EACCES');
  if (!content) throw refuse(`unable to read file ${file}`);
  queue.folder.write(name, toByteString(content));
  return name;
}

function importFile(queue: Queue, file: ByteString, options: Values<typeof IMPORT_OPTIONS>, line: number): ByteString {
  const name = options.existing ? adoptFile(queue, file, options) : copyFile(queue, file, options);
  if (!options.force) queue.requireUnlisted(name);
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
    requireCommitted(revs);
    if (revs.length) await importChangesets(queue, revs, options);
    const imported: ByteString[] = [];
    try {
      for (const file of files) imported.push(importFile(queue, file, options, queue.nextLine + imported.length));
    } finally {
      // Patches that were imported before a failure stay in the queue.
      queue.save();
      await trackNewPatches(queue, imported);
    }
    forgetUndo(queue.repo);
    return options.push && files.length ? push(queue, imported.at(-1), {}) : 0;
  },
});
