/** Merges one file with the tool that is chosen for it. */
import { NO_BYTES, toBytes, toByteString } from '../../foundation/base/bytes';
import { FileError, hasCode, HgError } from '../../foundation/base/errors';
import { parseBoolean } from '../../foundation/base/strings';
import { type ByteString, type RepoPath } from '../../foundation/base/types';
import { isBinary } from '../../foundation/kernel/texts';
import { choose, confirm } from '../../foundation/ui/prompt';
import { addOnsOf } from '../../repository/add-ons';
import { backupPathOf, WorkingFiles } from '../../repository/workdir/working-files';
import { runExternalTool } from './external-tool';
import { type FileConflict, type FileSide, inWorkingForm, localInWorkingForm, markerLabels } from './file-conflict';
import { requireRealFiles } from './in-memory';
import { checkResult } from './result-checks';
import { type ConflictStyle, mergeTexts } from './three-way';
import { pickTool, type Tool } from './tool-choice';

export type MergeOutcome = 'merged' | 'deleted' | 'unresolved';

const KEPT_MARKERS: Record<string, ConflictStyle> = {
  keep: 'merge',
  'keep-merge3': 'merge3',
  'keep-mergediff': 'mergediff',
};

/** The internal tools that take one version whole, or leave the file unresolved. */
type Side = 'local' | 'other' | 'fail';

interface SideQuestion {
  text: ByteString;
  choices: string[];
  /** By the letter of the answer. */
  sides: Record<string, Side>;
}

function questionFor({ local, other, labels }: FileConflict): SideQuestion {
  const mine = ` [${labels[0] ?? 'local'}]`;
  const theirs = ` [${labels[1] ?? 'other'}]`;
  if (local.data && other.data)
    return {
      text: `needs to be resolved.\nYou can keep (l)ocal${mine}, take (o)ther${theirs}, or leave (u)nresolved.`,
      choices: ['&Local', '&Other'],
      sides: { l: 'local', o: 'other' },
    };
  if (local.data)
    return {
      text: `was deleted in other${theirs} but was modified in local${mine}.\nYou can use (c)hanged version, (d)elete, or leave (u)nresolved.`,
      choices: ['&Changed', '&Delete'],
      sides: { c: 'local', d: 'other' },
    };
  return {
    text: `was deleted in local${mine} but was modified in other${theirs}.\nYou can use (c)hanged version, leave (d)eleted, or leave (u)nresolved.`,
    choices: ['&Changed', '&Deleted'],
    sides: { c: 'other', d: 'local' },
  };
}

async function askWhichSide(conflict: FileConflict): Promise<Side> {
  const { repo, path, show } = conflict;
  requireRealFiles(repo);
  const { text, choices, sides } = questionFor(conflict);
  try {
    const question = `file '${show(path)}' ${text}\nWhat do you want to do?`;
    const answer = await choose(repo.ui, question, [...choices, '&Unresolved'], 'u');
    return sides[answer] ?? 'fail';
  } catch (error) {
    // The input ended without an answer.
    if (!hasCode(error, 'ABORT')) throw error;
    repo.ui.write('\n');
    return 'fail';
  }
}

function takeSide({ repo, path, local, other }: FileConflict, side: Side): MergeOutcome {
  const files = new WorkingFiles(repo);
  if (side === 'fail') requireRealFiles(repo);
  if (side === 'local') return local.data ? 'merged' : 'deleted';
  // An unresolved file that only the other side has is written, so that the user can look at it.
  if (other.data && (side === 'other' || !local.data)) files.write(path, other.data, other.flags);
  else if (side === 'other') files.remove(path);
  if (side === 'fail') return 'unresolved';
  return other.data ? 'merged' : 'deleted';
}

/** Returns whether the result has no conflicts. With `keepsMarkers` it is written even if it has. */
async function mergeLines(
  conflict: FileConflict,
  style: ConflictStyle,
  keepsMarkers: boolean,
  tool?: Tool,
): Promise<boolean> {
  const { repo, path, local, other, base } = conflict;
  const { config } = repo.ui;
  const texts = {
    local: localInWorkingForm(conflict),
    other: inWorkingForm(repo, other),
    base: inWorkingForm(repo, base),
  };
  const toolIsDetailed = !!tool && config.value('merge-tools.*.mergemarkers', tool.name) !== 'basic';
  const template = toolIsDetailed ? config.value('merge-tools.*.mergemarkertemplate', tool.name) : undefined;
  const isDetailed = toolIsDetailed || config.value('ui.mergemarkers') !== 'basic';
  const labels = await markerLabels(conflict, style !== 'merge', isDetailed, template);
  const { text, hasConflicts } = mergeTexts(texts, style, labels);
  if (hasConflicts && !keepsMarkers) return false;
  new WorkingFiles(repo).write(path, toBytes(text), local.flags);
  return !hasConflicts;
}

/** Tries the plain merge first, so that a tool is needed only for real conflicts. */
function premerge(conflict: FileConflict, tool: Tool, hasBinary: boolean): Promise<boolean> | boolean {
  const setting = conflict.repo.ui.config.value('merge-tools.*.premerge', tool.name);
  const kept = Object.hasOwn(KEPT_MARKERS, setting) ? KEPT_MARKERS[setting] : undefined;
  if (!kept && parseBoolean(setting) === undefined) {
    throw new HgError(
      'CONFIG',
      `${tool.name}.premerge not valid ('${setting}' is neither boolean nor 'keep', 'keep-merge3', 'keep-mergediff')`,
    );
  }
  return !hasBinary && (!!kept || parseBoolean(setting)!) && mergeLines(conflict, kept ?? 'merge', !!kept, tool);
}

async function haltIfAsked({ repo: { ui } }: FileConflict): Promise<void> {
  const policy = ui.config.value('merge.on-failure');
  if (policy === 'halt' || (policy === 'prompt' && !(await confirm(ui, 'continue merge operation (yn)?', true)))) {
    throw new HgError('INTERVENTION', 'merge halted after failed merge (see hg resolve)');
  }
}

const mergesLines = ({ internal }: Tool) => !!internal && !internal.endsWith('dump') && internal !== 'tagmerge';
const hasSymlink = ({ local, other }: FileConflict) => local.flags === 'l' || other.flags === 'l';

/** Empty for the tools that say nothing when they fail. */
function failureWarning({ path, show }: FileConflict, tool: Tool): ByteString {
  if (!tool.internal) return `merging ${show(path)} failed!\n`;
  if (tool.internal === 'tagmerge')
    return `automatic tag merging of ${show(path)} failed! (use 'hg resolve --tool :merge' or another merge tool of your choice)\n`;
  if (!mergesLines(tool) || tool.internal.startsWith('merge-')) return '';
  return `warning: conflicts while merging ${show(path)}! (edit, then use 'hg resolve --mark')\n`;
}

/** Returns the path of the copy. */
function backUpLocal({ repo, path, local }: FileConflict): ByteString {
  const { vfs } = repo.root;
  const backup = backupPathOf(repo, path);
  if (vfs.stat(backup)?.kind === 'directory' && vfs.list(backup).length) throw new FileError('EISDIR', backup);
  if (vfs.stat(backup)) vfs.remove(backup);
  if (local.flags === 'l') vfs.symlink(vfs.readLink(repo.root.join(path)), backup);
  else vfs.copy(repo.root.join(path), backup);
  return backup;
}

/** The local version is the working file, which may have the markers of a premerge. */
function dumpVersions(conflict: FileConflict): void {
  const { repo, path, other, base } = conflict;
  const files = new WorkingFiles(repo);
  repo.root.write(`${path}.local`, localInWorkingForm(conflict));
  for (const [role, { data = NO_BYTES, flags }] of Object.entries({ other, base }))
    files.write(`${path}.${role}`, data, flags);
}

async function mergeTags({ repo, path, local, other, base }: FileConflict): Promise<boolean> {
  const { mergeTagFiles } = await import('./tag-merge');
  const textOf = ({ data = NO_BYTES }: FileSide) => toByteString(data);
  const { text, disputed } = mergeTagFiles({ local: textOf(local), other: textOf(other), base: textOf(base) });
  if (disputed.length) {
    repo.ui.warn('automatic .hgtags merge failed\n');
    repo.ui.warn(`the following ${disputed.length} tags are in conflict: ${disputed.join(', ')}\n`);
    return false;
  }
  new WorkingFiles(repo).write(path, toBytes(text), local.flags);
  repo.ui.note('.hgtags merged successfully\n');
  return true;
}

async function runAndCheck(conflict: FileConflict, tool: Tool, backup: ByteString): Promise<boolean> {
  const hasSucceeded = await runExternalTool(conflict, tool, backup);
  try {
    return await checkResult(conflict, tool, hasSucceeded);
  } catch (error) {
    // As in `hg`, the tool's word counts for the backup. The merge state still has the local version.
    if (hasSucceeded) conflict.repo.root.vfs.remove(backup);
    throw error;
  }
}

/** Returns whether the file is merged. `binaryPath` names the first version that is binary. */
async function runTool(
  conflict: FileConflict,
  tool: Tool,
  backup: ByteString,
  binaryPath: RepoPath | undefined,
): Promise<boolean> {
  const hasBinary = binaryPath !== undefined;
  if (tool.internal === 'tagmerge') return mergeTags(conflict);
  if (mergesLines(tool)) {
    if (hasBinary) conflict.repo.ui.warn(`warning: ${binaryPath} looks like a binary file.\n`);
    const style = tool.internal!.replace('merge-', '') as ConflictStyle;
    return checkResult(conflict, tool, !hasBinary && (await mergeLines(conflict, style, true)));
  }
  const triesPremerge = tool.internal !== 'forcedump' && !hasSymlink(conflict);
  if (triesPremerge && (await premerge(conflict, tool, hasBinary))) return true;
  requireRealFiles(conflict.repo);
  if (!tool.internal) return runAndCheck(conflict, tool, backup);
  dumpVersions(conflict);
  return false;
}

async function mergeWithTool(conflict: FileConflict): Promise<MergeOutcome> {
  const { repo, path, show, local, other, base } = conflict;
  const { ui, root } = repo;
  const binarySide = [{ ...local, path }, base, other].find(({ data }) => data && isBinary(data));
  const isSymlink = hasSymlink(conflict);
  const tool = pickTool(repo, path, { isBinary: !!binarySide, isSymlink, isChangeDelete: !local.data || !other.data });
  const { internal } = tool;
  if (internal === 'prompt') return takeSide(conflict, await askWhichSide(conflict));
  if (internal === 'local' || internal === 'other' || internal === 'fail') return takeSide(conflict, internal);

  ui.status(
    local.path === other.path
      ? `merging ${show(path)}\n`
      : `merging ${show(local.path)} and ${show(other.path)} to ${show(path)}\n`,
  );
  const warning = failureWarning(conflict, tool);
  if (mergesLines(tool) && isSymlink) {
    ui.warn(`warning: internal :${internal} cannot merge symlinks for ${show(path)}\n`);
    requireRealFiles(repo);
    if (warning) ui.warn(warning);
    return 'unresolved';
  }
  const backup = backUpLocal(conflict);
  // A faulty template stops the merge even where no marker is written.
  await markerLabels(conflict, false, ui.config.value('ui.mergemarkers') !== 'basic');
  if (await runTool(conflict, tool, backup, binarySide?.path)) {
    root.vfs.remove(backup);
    return 'merged';
  }
  requireRealFiles(repo);
  if (warning) ui.warn(warning);
  await haltIfAsked(conflict);
  return 'unresolved';
}

export async function mergeFile(conflict: FileConflict): Promise<MergeOutcome> {
  const { repo, path, local, other, base } = conflict;
  if (!local.data || !other.data) return mergeWithTool(conflict);
  for (const addOn of addOnsOf(repo)) {
    const side = await addOn.chooseSide?.(path, { local: local.data, other: other.data, base: base.data });
    if (side) return takeSide(conflict, side);
  }
  return mergeWithTool(conflict);
}
