/** Merges one file with the tool that is chosen for it. */
import { NO_BYTES, toBytes } from '../../foundation/base/bytes';
import { hasCode, HgError } from '../../foundation/base/errors';
import { parseBoolean } from '../../foundation/base/strings';
import { isBinary } from '../../foundation/kernel/texts';
import { choose, confirm } from '../../foundation/ui/prompt';
import { backupPathOf, WorkingFiles } from '../../repository/workdir/working-files';
import { runExternalTool } from './external-tool';
import { type FileConflict, markerLabels } from './file-conflict';
import { type ConflictStyle, mergeTexts } from './three-way';
import { pickTool, type Tool } from './tool-choice';

export type MergeOutcome = 'merged' | 'deleted' | 'unresolved';

const KEPT_MARKERS: Record<string, ConflictStyle> = {
  keep: 'merge',
  'keep-merge3': 'merge3',
  'keep-mergediff': 'mergediff',
};

async function askWhichSide({ repo, path, show, local, other, labels }: FileConflict): Promise<string> {
  const [mine, theirs] = [0, 1].map((index) => (labels[index] ? ` [${labels[index]}]` : ''));
  const ask = (text: string, ...choices: string[]) =>
    choose(repo.ui, `file '${show(path)}' ${text}\nWhat do you want to do?`, [...choices, '&Unresolved'], 'u');
  try {
    if (local.data && other.data) {
      const answer = await ask(
        `needs to be resolved.\nYou can keep (l)ocal${mine}, take (o)ther${theirs}, or leave (u)nresolved.`,
        '&Local',
        '&Other',
      );
      return { l: 'local', o: 'other' }[answer] ?? 'fail';
    }
    const answer = local.data
      ? await ask(
          `was deleted in other${theirs} but was modified in local${mine}.\nYou can use (c)hanged version, (d)elete, or leave (u)nresolved.`,
          '&Changed',
          '&Delete',
        )
      : await ask(
          `was deleted in local${mine} but was modified in other${theirs}.\nYou can use (c)hanged version, leave (d)eleted, or leave (u)nresolved.`,
          '&Changed',
          '&Deleted',
        );
    return answer === 'u' ? 'fail' : (answer === 'c') === !!local.data ? 'local' : 'other';
  } catch (error) {
    if (!hasCode(error, 'ABORT')) throw error;
    repo.ui.write('\n');
    return 'fail';
  }
}

function takeSide({ repo, path, local, other }: FileConflict, side: string): MergeOutcome {
  const files = new WorkingFiles(repo);
  if (side === 'local') return local.data ? 'merged' : 'deleted';
  // An unresolved file that only the other side has is shown, so that the user can decide.
  if (other.data && (side === 'other' || !local.data)) files.write(path, other.data, other.flags);
  else if (side === 'other') files.remove(path);
  return side === 'fail' ? 'unresolved' : other.data ? 'merged' : 'deleted';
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
  const texts = { local: local.data!, other: other.data!, base: base.data ?? NO_BYTES };
  const toolIsDetailed = !!tool && config.value('merge-tools.*.mergemarkers', tool.name) === 'detailed';
  const template = toolIsDetailed ? config.value('merge-tools.*.mergemarkertemplate', tool.name) : undefined;
  const plain = mergeTexts(texts, style, { local: '', other: '', base: '' });
  const isDetailed = toolIsDetailed || config.value('ui.mergemarkers') !== 'basic';
  if (plain.hasConflicts && !keepsMarkers) return false;
  const { text } = plain.hasConflicts
    ? mergeTexts(texts, style, await markerLabels(conflict, style !== 'merge', isDetailed, template))
    : plain;
  new WorkingFiles(repo).write(path, toBytes(text), local.flags);
  return !plain.hasConflicts;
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

export async function mergeFile(conflict: FileConflict): Promise<MergeOutcome> {
  const { repo, path, show, local, other, base } = conflict;
  const { ui, root } = repo;
  const binarySide = [{ ...local, path }, base, other].find(({ data }) => data && isBinary(data));
  const isSymlink = local.flags === 'l' || other.flags === 'l';
  const tool = pickTool(repo, path, { isBinary: !!binarySide, isSymlink, isChangeDelete: !local.data || !other.data });
  const { internal = '' } = tool;
  if (['local', 'other', 'fail', 'prompt'].includes(internal))
    return takeSide(conflict, internal === 'prompt' ? await askWhichSide(conflict) : internal);

  ui.status(
    local.path === other.path
      ? `merging ${show(path)}\n`
      : `merging ${show(local.path)} and ${show(other.path)} to ${show(path)}\n`,
  );
  const isLineMerge = !!internal && !internal.endsWith('dump');
  const complaint = internal
    ? isLineMerge &&
      !internal.startsWith('merge-') &&
      `warning: conflicts while merging ${show(path)}! (edit, then use 'hg resolve --mark')\n`
    : `merging ${show(path)} failed!\n`;
  if (isLineMerge && isSymlink) {
    ui.warn(`warning: internal :${internal} cannot merge symlinks for ${show(path)}\n${complaint || ''}`);
    return 'unresolved';
  }
  const backup = backupPathOf(repo, path);
  if (root.vfs.stat(backup)) root.vfs.remove(backup);
  if (local.flags === 'l') root.vfs.symlink(root.vfs.readLink(root.join(path)), backup);
  else root.vfs.copy(root.join(path), backup);

  let isMerged = false;
  if (isLineMerge) {
    if (binarySide) ui.warn(`warning: ${binarySide.path} looks like a binary file.\n`);
    else isMerged = await mergeLines(conflict, internal.replace('merge-', '') as ConflictStyle, true);
  } else if (internal !== 'forcedump' && !isSymlink && (await premerge(conflict, tool, !!binarySide))) isMerged = true;
  else if (!internal) isMerged = await runExternalTool(conflict, tool, backup);
  else
    for (const [role, { data = NO_BYTES }] of Object.entries({ local, other, base }))
      new WorkingFiles(repo).write(`${path}.${role}`, data, '');

  if (isMerged) {
    root.vfs.remove(backup);
    return 'merged';
  }
  if (complaint) ui.warn(complaint);
  await haltIfAsked(conflict);
  return 'unresolved';
}
