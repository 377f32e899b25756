/** Gives files the content that they have in a changeset, without changing the working directory's parents. */
import { type Bytes, equalBytes } from '../foundation/base/bytes';
import { type ByteString, type RepoPath, WORKING_REV } from '../foundation/base/types';
import { exactFiles, type Matcher } from '../foundation/match/matcher';
import type { Changeset, Context } from '../repository/changesets/context';
import { pathCopies } from '../repository/changesets/copies';
import { type Status, STATUS_KINDS, type StatusKind } from '../repository/changesets/status';
import { dirstateOf } from '../repository/dirstate/dirstate';
import { isAdded } from '../repository/dirstate/dirstate-entry';
import { pathShower } from '../repository/workdir/path-display';
import { setCopySource, setState, track, untrack } from '../repository/workdir/tracking';
import { backupName, backupPathOf, WorkingFiles } from '../repository/workdir/working-files';

/** What is done to a file, in the order in which it is done, with how that is announced. */
const STEPS = {
  forget: 'forgetting',
  remove: 'removing',
  drop: 'removing',
  revert: 'reverting',
  add: 'adding',
  undelete: 'undeleting',
};

interface Decision {
  step: keyof typeof STEPS | 'clean' | 'unknown';
  /** Whether the working file has content that exists nowhere else. */
  backsUp?: boolean;
}

const kindsOf = (status: Status) =>
  new Map(STATUS_KINDS.flatMap((kind) => status[kind].map((path): [RepoPath, StatusKind] => [path, kind])));

/** `fromTarget` and `fromParent` say how the working file differs from each. */
function decide(
  working: Context,
  target: Changeset,
  path: RepoPath,
  fromTarget: StatusKind | undefined,
  fromParent: StatusKind | undefined,
): Decision {
  const entry = dirstateOf(working.repo).entries.get(path);
  const isEdited = fromParent === 'modified' || fromParent === 'added';
  if (!target.has(path)) {
    if (!entry?.isTracked) return { step: entry ? 'clean' : 'unknown' };
    if (
      isAdded(entry) ||
      (entry.isMerged && working.parents.length > 1 && target.rev === working.p1.rev && fromTarget !== 'deleted')
    )
      return { step: 'forget' };
    return fromTarget === 'deleted' ? { step: 'drop' } : { step: 'remove', backsUp: isEdited };
  }
  if (entry?.isTracked) return fromTarget === 'clean' ? { step: 'clean' } : { step: 'revert', backsUp: isEdited };
  const isFile = (working.repo.root.stat(path)?.kind ?? 'directory') !== 'directory';
  return {
    step: entry ? 'undelete' : 'add',
    backsUp: isFile && !equalBytes(working.file(path).data(), target.file(path).data()),
  };
}

function chooseFiles(
  working: Context,
  target: Changeset,
  matcher: Matcher,
  named: Set<RepoPath>,
  show: (path: RepoPath) => ByteString,
): Set<RepoPath> {
  const { entries } = dirstateOf(working.repo);
  const paths = new Set(matcher.kind === 'all' ? [...entries.keys()] : working.paths(matcher, () => {}));
  const isCovered = (path: RepoPath) => paths.has(path) || [...paths].some((other) => other.startsWith(`${path}/`));
  for (const path of target.paths(
    matcher,
    (bad, reason) => isCovered(bad) || working.repo.ui.warn(`${show(bad)}: ${reason}\n`),
  ))
    paths.add(path);
  // Taking back the new name of a rename brings back the old one, as if it were named too.
  for (const path of paths) {
    const source = entries.get(path)?.copySource;
    if (source !== undefined && entries.get(source)?.isTracked === false && target.has(source) && !paths.has(source)) {
      paths.add(source);
      named.add(source);
    }
  }
  return paths;
}

/** Lets the user say what is reverted. */
export interface RevertChooser {
  allows(path: RepoPath, step: string): Promise<boolean>;
  /** What the modified files should hold. One that is left out stays as it is. */
  contentsOf(paths: RepoPath[]): Promise<Map<RepoPath, Bytes>>;
}

export async function revert(
  target: Changeset,
  matcher: Matcher,
  { keepsBackups, isDryRun, chooser }: { keepsBackups: boolean; isDryRun?: boolean; chooser?: RevertChooser },
): Promise<void> {
  const { repo } = target;
  const { ui, root } = repo;
  const working = repo.context(WORKING_REV);
  const show = pathShower(repo, true);
  const named = new Set(matcher.named);
  const paths = [...chooseFiles(working, target, matcher, named, show)].sort();
  const statusFrom = (base: Context) => kindsOf(working.statusSince(base, exactFiles(paths), { clean: true }));
  const [fromTarget, fromParent] = [statusFrom(target), statusFrom(working.p1)];
  const announce = (path: RepoPath, step: keyof typeof STEPS) =>
    (ui.isVerbose || !named.has(path)) && ui.status(`${STEPS[step]} ${show(path)}\n`);

  const backUp = (path: RepoPath) => {
    if (!keepsBackups) return;
    const backup = backupPathOf(repo, path);
    ui.note(`saving current version of ${show(path)} as ${show(backupName(repo, backup))}\n`);
    if (!isDryRun) root.vfs.rename(root.join(path), backup);
  };
  const decisions = paths.map((path) => ({
    path,
    ...decide(working, target, path, fromTarget.get(path), fromParent.get(path)),
  }));
  for (const { path, step, backsUp } of decisions) {
    if (step === 'clean' || step === 'unknown') {
      if (named.has(path))
        ui.warn(step === 'clean' ? `no changes needed to ${show(path)}\n` : `file not managed: ${show(path)}\n`);
      continue;
    }
    if (backsUp && (!chooser || isDryRun)) backUp(path);
    if (isDryRun) announce(path, step);
  }
  if (isDryRun) return;

  const files = new WorkingFiles(repo);
  const isPlainReturn = target.rev === working.p1.rev && working.parents.length === 1;
  const copies = pathCopies(working.p1, target);
  for (const step of Object.keys(STEPS) as (keyof typeof STEPS)[]) {
    const due = decisions.filter((decision) => decision.step === step);
    const present = due.map(({ path }) => path).filter((path) => root.has(path));
    const contents = step === 'revert' ? await chooser?.contentsOf(present) : undefined;
    for (const { path, backsUp } of due) {
      if (chooser && (contents ? !contents.has(path) && present.includes(path) : !(await chooser.allows(path, step))))
        continue;
      if (chooser && backsUp) backUp(path);
      announce(path, step);
      if (step === 'remove') files.remove(path);
      if (!target.has(path)) {
        untrack(repo, path);
        continue;
      }
      files.write(path, contents?.get(path) ?? target.file(path).data(), target.flags(path));
      track(repo, path);
      setState(
        repo,
        path,
        isPlainReturn ? { isTracked: true, inFirstParent: true } : dirstateOf(repo).entries.get(path)!,
      );
      if (copies.has(path)) setCopySource(repo, path, copies.get(path));
    }
  }
}
