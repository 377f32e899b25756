/** `qsave` keeps a queue's state in a changeset and a copy of its folder, for `qrestore` and `qpush --merge`. */
import { splitLines, splitOnce, trimEnd } from '../../../foundation/base/strings';
import { type ByteString, NULL_REV, shortNode, WORKING_REV } from '../../../foundation/base/types';
import { filesWhere } from '../../../foundation/match/matcher';
import { querySingle } from '../../../languages/revset/query';
import { strip } from '../../../operations/rewrite/strip';
import { mergeAndReport } from '../../../operations/update/branch-merge';
import { cleanUpdate, showCounts } from '../../../operations/update/update';
import { descendants } from '../../../repository/graph/graph';
import { setParents, setState } from '../../../repository/workdir/tracking';
import { flag, text } from '../../framework/command';
import { messageFrom, messageOptions } from '../../framework/commit-options';
import { diffOptionsFor, diffText, PatchFile } from './patch-file';
import { Queue, refuse } from './queue';
import { queueCommand } from './queue-command';
import { commitOptionsOf, commitPatch, patchWorkingDirectory } from './stack';
import { queueRepository } from './versioning';

const [SAVE_MARK, MERGE_MARK] = ['.hg.patches.save.line', '.hg.patches.merge.marker'];
const NO_FILES = filesWhere(() => false);

/** The highest N of the folders `patches.N`. */
function lastSaveNumber({ repo, folder }: Queue): number {
  const numbers = repo.hg.vfs
    .list(repo.hg.path)
    .map(([name]) => (repo.hg.join(name).startsWith(`${folder.path}.`) ? Number(name.split('.').at(-1)) || 0 : 0));
  return Math.max(0, ...numbers);
}

async function commitMark(queue: Queue, name: ByteString, message: ByteString): Promise<void> {
  const { repo } = queue;
  queue.applied.push({ node: repo.node(await commitPatch(repo, { message, matcher: NO_FILES })), name });
  queue.save();
}

export const qsave = queueCommand({
  usage: '[-m TEXT] [-l FILE] [-c] [-n NAME] [-e] [-f]',
  summary: "record the queue's state in a changeset",
  help: 'With qpush --merge, this moves patches to another parent. Rebasing is simpler.',
  changes: true,
  argumentCount: [0, 0],
  options: {
    copy: flag('c', "copy the queue's folder"),
    name: text('n', 'NAME', "the copy's name"),
    empty: flag('e', 'afterwards, count no patch as applied'),
    force: flag('f', 'copy over an existing folder'),
    ...messageOptions,
  },
  async run(queue, _args, options) {
    const { repo, ui, folder, top, applied, lines } = queue;
    if (!top || top.name === SAVE_MARK)
      return (ui.warn(top ? 'status is already saved\n' : 'save: no patches applied, exiting\n'), 1);
    const [given, own] = [trimEnd(messageFrom(ui, options), '\r\n'), await queueRepository(queue)];
    const parents = own && [0, 1].map((at) => own.node(own.parents(WORKING_REV)[at] ?? NULL_REV));
    const data = [...applied.map(({ node, name }) => `${node}:${name}\n`), ...lines.map((line) => `:${line}\n`)];
    await commitMark(
      queue,
      SAVE_MARK,
      `hg patches${given ? `: ${given}` : ' saved state'}${parents ? `\nDirstate: ${parents.join(' ')}` : ''}\n\nPatch Data:\n${data.join('')}`,
    );
    if (options.copy) {
      const copy = repo.hg.folder(options.name || `${folder.path}.${lastSaveNumber(queue) + 1}`);
      if (copy.has('') && !options.force) throw refuse(`destination ${copy.path} exists, use -f to force`);
      ui.warn(`copy ${folder.path} to ${copy.path}\n`);
      for (const [name, kind] of folder.walk())
        if (kind === 'file') folder.vfs.copy(folder.join(name), copy.join(name));
    }
    if (options.empty) queue.applied = [];
    return 0;
  },
});

export const qrestore = queueCommand({
  usage: '[-d] [-u] REV',
  summary: 'bring back the state that qsave recorded',
  help: 'Sets the series and the applied patches.',
  changes: true,
  argumentCount: [1, 1],
  options: { delete: flag('d', 'remove that changeset'), update: flag('u', "update the queue's repository too") },
  async run(queue, [spec], options) {
    const { repo, ui } = queue;
    const { description, rev, node, p1 } = querySingle(repo, spec);
    const [head, data] = splitOnce(description, '\nPatch Data:\n');
    if (data === undefined) return (ui.warn('no saved patch data found\n'), 1);
    ui.warn(`restoring status: ${splitLines(head)[0]}\n`);
    const rows = splitLines(data).map((line) => splitOnce(line, ':') as [ByteString, ByteString]);
    queue.applied = rows.flatMap(([id, name]) => (id ? [{ node: id, name }] : []));
    queue.lines = rows.flatMap(([id, line]) => (id ? [] : [line]));
    if (options.delete && [...descendants(repo, [rev])].length > 1)
      ui.warn('save entry has children, leaving it alone\n');
    else if (options.delete) {
      ui.warn(`removing save entry ${shortNode(node)}\n`);
      if (repo.parents(WORKING_REV).includes(rev)) await cleanUpdate(repo, p1.rev);
      await strip(repo, [node], {});
    }
    const [, first, second] = /^Dirstate: (\w+) (\w+)/m.exec(head) ?? [];
    if (first) ui.warn(`saved queue repository parents: ${shortNode(first)} ${shortNode(second!)}\n`);
    if (!first || !options.update) return 0;
    ui.status('updating queue directory\n');
    const own = await queueRepository(queue);
    if (!own) return (ui.warn('unable to load queue repository\n'), 1);
    showCounts(own, await cleanUpdate(own, querySingle(own, first).rev));
    return 0;
  },
});

/** Applies the patch with its saved changeset as a second parent. If it does not fit, the two are really merged. */
async function mergeOne(queue: Queue, saved: Queue, name: ByteString, source: number): Promise<void> {
  const { repo, ui } = queue;
  const patch = new PatchFile(saved, name);
  const { p1 } = repo.context(WORKING_REV);
  ui.status(`applying ${name}\n`);
  const { paths, isWhole } = await patchWorkingDirectory(repo, patch.diff);
  if (isWhole) {
    for (const path of paths)
      setState(repo, path, {
        isTracked: repo.root.has(path),
        inFirstParent: p1.has(path),
        isMerged: repo.root.has(path),
      });
    setParents(repo, p1.rev, source);
  } else {
    ui.warn(`patch failed, rejects left in working directory\npatch didn't work out, merging ${name}\n`);
    showCounts(repo, await cleanUpdate(repo, p1.rev));
    if (await mergeAndReport(repo, source, false, undefined, false)) throw refuse('update returned 1');
  }
  const { description: message, user } = repo.context(source);
  const rev = await commitPatch(repo, isWhole ? commitOptionsOf(patch, repo) : { message, user });
  queue.applied.push({ node: repo.node(rev), name });
  queue.save();
  if (isWhole) return;
  const own = new PatchFile(queue, name);
  own.diff = diffText(
    p1,
    repo.context(rev),
    await diffOptionsFor(queue, [p1, repo.context(rev)], { wasGit: patch.isGit }),
  );
  own.write();
}

/** Undefined if no queue was saved. */
export function mergeFromSaved(
  queue: Queue,
  folderName: ByteString | undefined,
): ((names: ByteString[]) => Promise<number>) | undefined {
  const { repo, ui, folder } = queue;
  if (!folderName && !lastSaveNumber(queue)) return (ui.warn('no saved queues found, please use -n\n'), undefined);
  const saved = new Queue(repo, repo.hg.folder(folderName || `${folder.path}.${lastSaveNumber(queue)}`));
  ui.warn(`merging with queue at: ${saved.folder.path}\n`);
  return async (names) => {
    // With this below it, the first patch has one parent in the queue, like all others.
    if (!queue.top) await commitMark(queue, MERGE_MARK, '[mq]: merge marker');
    for (const name of names) {
      const patch = saved.applied.find((one) => one.name === name);
      if (!queue.isPushable(name)) queue.explain(name, true);
      else if (patch) await mergeOne(queue, saved, name, saved.revOf(patch));
      else return (ui.warn(`patch ${name} is not applied\n`), 1);
    }
    return 0;
  };
}
