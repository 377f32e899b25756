import { attempt } from '../../../foundation/base/errors';
import { type ByteString, type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { filesWhere } from '../../../foundation/match/matcher';
import { updateTo } from '../../../operations/update/update-to';
import { pinsOf } from '../../../repository/changesets/subrepo-pins';
import { branchesOf } from '../../../repository/names/branches';
import { resolveSymbol } from '../../../repository/names/names';
import { PatchFile } from './patch-file';
import { type Queue, refuse } from './queue';
import {
  backUp,
  changedPaths,
  type ChangePolicy,
  commitOptionsOf,
  commitPatch,
  localChanges,
  patchWorkingDirectory,
  requireAtTop,
  requireNoLocalChanges,
  resolvePolicy,
} from './stack';

export interface PushOptions extends ChangePolicy {
  /** Say each patch's name in its description. */
  list?: boolean;
}

/** Stops at the first patch that does not fit, which is committed as far as it does. Resolves to the exit code. */
export async function applyPatches(queue: Queue, names: ByteString[], options: PushOptions): Promise<number> {
  const { repo, ui } = queue;
  const local = new Set(changedPaths(localChanges(repo)));
  const protect = (paths: RepoPath[]) => {
    const touched = paths.filter((path) => local.delete(path));
    if (touched.length && options.keepChanges)
      throw refuse('conflicting local changes found', 'did you forget to qrefresh?');
    if (options.force && !options.noBackup) backUp(repo, touched);
  };
  for (const name of names) {
    if (!queue.isPushable(name)) {
      queue.explain(name, true);
      continue;
    }
    ui.status(`applying ${name}\n`);
    const patch = attempt(() => new PatchFile(queue, name), 'ENOENT', 'EISDIR');
    if (!patch) {
      ui.warn(`unable to read ${name}\n`);
      return 1;
    }
    const { paths, isWhole } = patch.diff
      ? await patchWorkingDirectory(repo, patch.diff, protect)
      : { paths: [], isWhole: true };
    if (!patch.diff) ui.warn(`patch ${name} is empty\n`);
    const wanted = commitOptionsOf(patch, repo);
    if (options.list && patch.description) wanted.message += `\n\nimported patch ${name}`;
    const working = repo.context(WORKING_REV);
    const known = [...paths, ...pinsOf(working).keys()].filter(
      (path) => working.has(path) || working.p1.has(path) || !paths.includes(path),
    );
    const { length } = repo;
    const rev = await commitPatch(repo, { ...wanted, matcher: filesWhere((path) => known.includes(path)) });
    if (rev < length) throw refuse('qpush exactly duplicates child changeset');
    queue.applied.push({ node: repo.node(rev), name });
    queue.save();
    if (isWhole) continue;
    ui.warn('patch failed, rejects left in working directory\n');
    return 2;
  }
  return 0;
}

async function updateToRecordedParent(
  queue: Queue,
  name: ByteString,
  options: ChangePolicy & { move?: boolean },
): Promise<void> {
  const { repo } = queue;
  if (options.keepChanges) throw refuse('cannot use --exact and --keep-changes together');
  if (options.move) throw refuse('cannot use --exact and --move together');
  if (queue.top) throw refuse('cannot push --exact with applied patches');
  const parent = new PatchFile(queue, name).field('Parent');
  if (!parent) throw refuse(`${name} does not have a parent recorded`);
  const rev = resolveSymbol(repo, parent);
  if (rev !== repo.context(WORKING_REV).p1.rev) await updateTo(repo, rev, undefined, { merge: true });
}

export interface PushRequest extends PushOptions {
  all?: boolean;
  exact?: boolean;
  move?: boolean;
  /** Takes the place of applying the patches. */
  apply?: (names: ByteString[]) => Promise<number>;
}

export async function push(queue: Queue, given: ByteString | undefined, request: PushRequest): Promise<number> {
  const { repo, ui } = queue;
  const options = { ...request, ...resolvePolicy(repo, request) };
  const { p1 } = repo.context(WORKING_REV);
  const isAtHead = !repo.length || [...branchesOf(repo).values()].some(({ heads }) => heads.includes(p1.rev));
  if (!isAtHead && !options.exact) ui.status('(working directory not at a head)\n');
  const tell = (message: ByteString, exitCode: number) => (ui.warn(`${message}\n`), exitCode);
  if (!queue.series.length) return tell('no patches in series', 0);
  const name = given ? queue.find(given) : options.all ? queue.series.at(-1) : undefined;
  if (name && name === queue.top?.name)
    return tell(given ? `qpush: ${name} is already at the top` : 'all patches are currently applied', 0);
  if (given && queue.isApplied(name!)) throw refuse(`cannot push to a previous patch: ${name}`);
  if (given && !queue.isPushable(name!))
    return tell(`cannot push '${name}' - guarded by ${queue.verdictOn(name!).reason}`, 1);
  const start = queue.nextIndex();
  if (start === queue.series.length) return tell('patch series already fully applied', 1);
  if (!options.force && !options.keepChanges) requireNoLocalChanges(repo, queue.top ? undefined : '');
  if (options.exact) await updateToRecordedParent(queue, queue.series[start]!, options);
  requireAtTop(queue);
  if (options.move) {
    if (!given) throw refuse('please specify the patch to move');
    const first = queue.lineOf(queue.series[start]!);
    queue.lines.splice(first, 0, ...queue.lines.splice(queue.lineOf(name!), 1));
  }
  const names = queue.series.slice(start, name ? queue.series.indexOf(name) + 1 : start + 1);
  const exitCode = await (options.apply?.(names) ?? applyPatches(queue, names, options));
  if (queue.top)
    ui.write(
      exitCode > 1 ? `errors during apply, please fix and qrefresh ${queue.top.name}\n` : `now at: ${queue.top.name}\n`,
    );
  return exitCode;
}
