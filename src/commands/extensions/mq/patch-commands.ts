/** Commands that make a patch, and that change or show the top one. */
import { formatRawDate, localDate } from '../../../foundation/base/date-format';
import { type ByteString, WORKING_REV } from '../../../foundation/base/types';
import type { WhitespaceOptions } from '../../../foundation/diff/options';
import { ALL_FILES } from '../../../foundation/match/matcher';
import { matchFiles } from '../../../languages/revset/query';
import type { Context } from '../../../repository/changesets/context';
import { requireUser } from '../../../repository/workdir/identity';
import { warnOfBadFiles } from '../../../repository/workdir/path-display';
import { flag, text, type Values } from '../../framework/command';
import { dateFrom, editOption, messageFrom, messageOptions } from '../../framework/commit-options';
import {
  diffStyleOptions,
  gitOption,
  patchOptions,
  patternChoice,
  patternOptions,
  resolveDiffOptions,
  whitespaceOptions,
} from '../../framework/common-options';
import { writeDiffstat, writePatch } from '../../framework/display/patches';
import { applyDiff } from './applying';
import { createFromChoice, refreshFromChoice } from './choosing';
import { deletePatches } from './finish';
import { requireNoLocalChanges } from './local-changes';
import { createPatch } from './new-patch';
import { diffFormatFor, usesGit } from './patch-diffs';
import { PatchFile } from './patch-file';
import { type Queue, refuse } from './queue';
import { queueCommand } from './queue-command';
import type { PatchRequest } from './recording';
import { refreshPatch } from './refresh';

const PATCH_OPTIONS = {
  ...editOption,
  ...gitOption,
  currentuser: flag('U', 'record yourself as the user in the patch'),
  user: text('u', 'USER', 'record this user in the patch'),
  currentdate: flag('D', "record today's date in the patch"),
  date: text('d', 'DATE', 'record this date in the patch'),
  ...patternOptions,
  ...messageOptions,
};
/** Old scripts pass `--force` for what is now always done: taking the uncommitted changes. */
const NEW_PATCH_OPTIONS = { force: flag('f', ''), ...PATCH_OPTIONS };
const interactiveOption = { interactive: flag('i', 'ask about each change') };

async function requestFrom(
  { repo, ui }: Queue,
  files: ByteString[],
  options: Values<typeof PATCH_OPTIONS> & { short?: boolean },
  command: 'qnew' | 'qrefresh',
): Promise<PatchRequest> {
  const working = repo.context(WORKING_REV);
  const message = messageFrom(ui, options);
  const matcher = matchFiles(working, patternChoice(files, options));
  return {
    message,
    edits: options.edit,
    git: options.git,
    user: options.user || (options.currentuser ? await requireUser(ui) : undefined),
    date: dateFrom(ui, options.date || (options.currentdate ? formatRawDate(localDate(ui.host.now())) : undefined)),
    isShort: options.short,
    keeps: matchFiles(working, patternChoice([], options)),
    matcher,
    form: `mq.${command}`,
  };
}

async function newPatch(
  queue: Queue,
  [name, ...files]: ByteString[],
  options: Values<typeof PATCH_OPTIONS> & { interactive?: boolean; advice?: string } & WhitespaceOptions,
): Promise<void> {
  const readRequest = () => requestFrom(queue, files, options, 'qnew');
  if (options.interactive) await createFromChoice(queue, name!, readRequest, options);
  else await createPatch(queue, name!, await readRequest());
}

export const qnew = queueCommand({
  usage: '[-e] [-m TEXT] [-l FILE] PATCH [FILE]...',
  summary: 'start a patch on top, with the uncommitted changes',
  help: 'With files, takes only their changes.',
  repository: 'inferred',
  changes: true,
  argumentCount: [1, Infinity],
  options: { ...NEW_PATCH_OPTIONS, ...interactiveOption },
  run: newPatch,
});

export const qrecord = queueCommand({
  usage: '[OPTION]... PATCH [FILE]...',
  summary: 'choose the changes for a new patch',
  help: 'The same as qnew --interactive.',
  repository: 'inferred',
  changes: true,
  argumentCount: [1, Infinity],
  options: { ...NEW_PATCH_OPTIONS, ...whitespaceOptions },
  run: (queue, args, options) => newPatch(queue, args, { ...options, interactive: true, advice: ', use qnew instead' }),
});

export const qrefresh = queueCommand({
  usage: '[-I] [-X] [-e] [-m TEXT] [-l FILE] [-s] [FILE]...',
  summary: 'add the uncommitted changes to the top patch',
  help: 'With files, the patch keeps only their changes, and the others become uncommitted.',
  repository: 'inferred',
  changes: true,
  options: {
    short: flag('s', "take only the patch's own files, and any that are named"),
    ...PATCH_OPTIONS,
    ...interactiveOption,
  },
  async run(queue, files, options) {
    const readRequest = () => requestFrom(queue, files, options, 'qrefresh');
    return options.interactive ? refreshFromChoice(queue, readRequest) : refreshPatch(queue, await readRequest());
  },
});

export const qdiff = queueCommand({
  usage: '[OPTION]... [FILE]...',
  summary: 'show the top patch as a refresh would make it',
  help: "Compares the working directory with the patch's parent.",
  repository: 'inferred',
  options: {
    ...patchOptions,
    ...diffStyleOptions,
    reverse: flag('', 'swap the two sides'),
    stat: flag('', 'show only how much each file changed'),
    root: text('', 'DIR', 'taken for scripts that pass it; as in hg, paths stay relative to the top'),
    ...patternOptions,
  },
  async run(queue, files, options) {
    const { repo, ui, top } = queue;
    if (!top) return ui.write('no patches applied\n');
    queue.requireAtTop();
    const sides: [Context, Context] = [repo.context(queue.baseOf(top)), repo.context(WORKING_REV)];
    const format = diffFormatFor(ui, { git: options.git, wasGit: () => new PatchFile(queue, top.name).isGit });
    if (options.reverse) sides.reverse();
    const matcher = matchFiles(sides[0], patternChoice(files, options));
    const git = usesGit(format, ...sides, matcher);
    const write = options.stat ? writeDiffstat : writePatch;
    write(...sides, await resolveDiffOptions(ui, { ...options, git }), { matcher, onBadFile: warnOfBadFiles(repo) });
  },
});

function patchesToFold(queue: Queue, given: ByteString[]): ByteString[] {
  const names: ByteString[] = [];
  for (const one of given) {
    const name = queue.find(one);
    if (names.includes(name) || name === queue.top?.name) queue.ui.warn(`skipping already folded patch ${name}\n`);
    if (queue.isApplied(name)) throw refuse(`qfold cannot fold already applied patch ${name}`);
    names.push(name);
  }
  return names;
}

export const qfold = queueCommand({
  usage: '[-e] [-k] [-m TEXT] [-l FILE] PATCH...',
  summary: 'join unapplied patches to the top one',
  help: 'Their descriptions are joined too, and their files are deleted.',
  changes: true,
  options: { ...editOption, keep: flag('k', 'keep their files'), ...messageOptions },
  async run(queue, given, options) {
    const { repo, ui, top } = queue;
    if (!given.length) throw refuse('qfold requires at least one patch name');
    queue.requireAtTop();
    if (!top) throw refuse('no patches applied');
    requireNoLocalChanges(repo);
    const chosen = messageFrom(ui, options);
    const names = patchesToFold(queue, given);
    const patches = names.map((name) => new PatchFile(queue, name));
    for (const patch of patches)
      if (applyDiff(repo, patch.text).failure) throw refuse(`error folding patch ${patch.name}`);
    const descriptions = [new PatchFile(queue, top.name), ...patches].map(({ header }) => header.description);
    const message = chosen || descriptions.filter(Boolean).join('\n* * *\n');
    const git = diffFormatFor(ui, { wasGit: () => patches.some(({ isGit }) => isGit) }) === 'git';
    await refreshPatch(queue, { message, git, edits: options.edit, matcher: ALL_FILES, form: 'mq.qfold' });
    await deletePatches(queue, [...new Set(names)], options.keep);
  },
});
