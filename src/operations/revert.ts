/** Gives files the content that they have in a changeset, without changing the working directory's parents. */
import { type Bytes, equalBytes } from '../foundation/base/bytes';
import { FileError, isFileErrorCode } from '../foundation/base/errors';
import { type ByteString, type FileFlags, type RepoPath, WORKING_REV } from '../foundation/base/types';
import { exactFiles, type Matcher } from '../foundation/match/matcher';
import { checkPath } from '../foundation/match/repo-path';
import { addOnsOf } from '../repository/add-ons';
import type { Changeset, Context } from '../repository/changesets/context';
import { pathCopies } from '../repository/changesets/copies';
import { type Status, STATUS_KINDS, type StatusKind } from '../repository/changesets/status';
import { dirstateOf } from '../repository/dirstate/dirstate';
import type { Repository } from '../repository/repository';
import { pathShower } from '../repository/workdir/path-display';
import { setCopySource, setState, track, untrack } from '../repository/workdir/tracking';
import {
  backupName,
  backupPathOf,
  copyKeepingLinks,
  liesInWorkingFolder,
  WorkingFiles,
} from '../repository/workdir/working-files';
import { chooseFiles, decide, type Decision, type Step, STEPS } from './revert-decisions';

const kindsOf = (status: Status) =>
  new Map(STATUS_KINDS.flatMap((kind) => status[kind].map((path): [RepoPath, StatusKind] => [path, kind])));

/** What modified files should become. One that is left out stays as it is, and one without data keeps its content. */
export type ChosenVersions = Map<RepoPath, { data?: () => Bytes; flags: FileFlags; hasLines: boolean }>;

/** Lets the user say what is reverted. */
export interface RevertChooser {
  allows(path: RepoPath, step: string): Promise<boolean>;
  versionsOf(paths: RepoPath[]): Promise<ChosenVersions>;
}

interface RevertOptions {
  keepsBackups: boolean;
  isDryRun?: boolean;
  chooser?: RevertChooser;
}

interface FileDecision extends Decision {
  path: RepoPath;
}

class Reverter {
  private readonly repo: Repository;
  private readonly working: Context;
  private readonly show: (path: RepoPath) => ByteString;
  /** The files that the user named. Only `--verbose` announces these. */
  private readonly named: Set<RepoPath>;

  constructor(
    private readonly target: Changeset,
    private readonly matcher: Matcher,
    private readonly options: RevertOptions,
  ) {
    this.repo = target.repo;
    this.working = this.repo.context(WORKING_REV);
    this.show = pathShower(this.repo, true);
    this.named = new Set(matcher.named);
  }

  decideAll(): FileDecision[] {
    const { working, target } = this;
    const paths = [...chooseFiles(working, target, this.matcher, this.named, this.show)].sort();
    const statusFrom = (base: Context) => kindsOf(working.statusSince(base, exactFiles(paths), { clean: true }));
    const fromTarget = statusFrom(target);
    const fromParent = statusFrom(working.p1);
    return paths.map((path) => {
      const file = { path, fromTarget: fromTarget.get(path), fromParent: fromParent.get(path) };
      const { step, backsUp } = decide(working, target, file);
      // The backup takes the file away.
      return { path, backsUp, step: step === 'remove' && backsUp && this.options.keepsBackups ? 'drop' : step };
    });
  }

  private announce(path: RepoPath, step: Step): void {
    const { ui } = this.repo;
    if (ui.isVerbose || !this.named.has(path)) ui.status(`${STEPS[step]} ${this.show(path)}\n`);
  }

  private backUp(path: RepoPath, isSilent = false): void {
    const { repo, show, options } = this;
    if (!options.keepsBackups) return;
    if (!liesInWorkingFolder(repo.root, path)) checkPath(repo.root, path);
    const backup = backupPathOf(repo, path);
    if (!isSilent) repo.ui.note(`saving current version of ${show(path)} as ${show(backupName(repo, backup))}\n`);
    if (options.isDryRun) return;
    const original = repo.root.join(path);
    try {
      if (options.chooser) copyKeepingLinks(repo.root.vfs, original, backup);
      else repo.root.vfs.rename(original, backup);
    } catch (error) {
      throw error instanceof FileError && isFileErrorCode(error.code) ? new FileError(error.code, original) : error;
    }
  }

  /** Warns of a named file that needs nothing, or makes the backup. With a chooser, that of a modified file waits for the answer. */
  prepare({ path, step, backsUp }: FileDecision): void {
    const { isDryRun, chooser } = this.options;
    if (step === 'left-out') return;
    if (step === 'clean' || step === 'unknown') {
      const problem = step === 'clean' ? 'no changes needed to' : 'file not managed:';
      if (this.named.has(path)) this.repo.ui.warn(`${problem} ${this.show(path)}\n`);
      return;
    }
    if (backsUp && !(chooser && step === 'revert')) this.backUp(path);
    if (isDryRun) this.announce(path, step);
  }

  /** Makes a function that gives a file its state in the target. */
  private restorer(): (path: RepoPath, step: Step) => void {
    const { repo, working, target } = this;
    const files = new WorkingFiles(repo);
    const isToOnlyParent = target.rev === working.p1.rev && working.parents.length === 1;
    const copies = pathCopies(working.p1, target);
    return (path, step) => {
      if (step === 'remove') files.remove(path);
      if (step === 'forget' || step === 'remove' || step === 'drop') {
        untrack(repo, path);
        return;
      }
      checkPath(repo.root, path);
      if (repo.root.stat(path)?.kind === 'directory') throw new FileError('EISDIR', repo.root.join(path));
      files.write(path, target.file(path).data(), target.flags(path));
      track(repo, path);
      const state = isToOnlyParent ? { isTracked: true, inFirstParent: true } : dirstateOf(repo).entries.get(path)!;
      setState(repo, path, state);
      // A file that gets another changeset's content is no longer the copy that it was marked as.
      const losesSource = step === 'revert' && target.rev !== working.p1.rev;
      if (losesSource || copies.has(path)) setCopySource(repo, path, copies.get(path));
    };
  }

  async carryOut(decisions: FileDecision[]): Promise<void> {
    const { chooser } = this.options;
    const restore = this.restorer();
    for (const step of Object.keys(STEPS) as Step[]) {
      const due = decisions.filter((decision) => decision.step === step);
      if (chooser && step === 'revert') await this.revertChosenChanges(chooser, due);
      else {
        for (const { path } of due) {
          if (chooser && !(await chooser.allows(path, step))) continue;
          this.announce(path, step);
          restore(path, step);
        }
      }
    }
  }

  /** A missing file stays missing, and the dirstate stays as it is. */
  private async revertChosenChanges(chooser: RevertChooser, due: FileDecision[]): Promise<void> {
    const { repo, working } = this;
    const files = new WorkingFiles(repo);
    const present = due.filter(({ path }) => (repo.root.stat(path)?.kind ?? 'directory') !== 'directory');
    const versions = await chooser.versionsOf(present.map(({ path }) => path));
    for (const { path, backsUp } of present) {
      const { data, hasLines } = versions.get(path) ?? {};
      if (backsUp && data && (hasLines || !equalBytes(data(), working.file(path).data()))) this.backUp(path, true);
      if (hasLines) this.announce(path, 'revert');
    }
    for (const [path, { data, flags }] of versions) {
      if (data) {
        repo.ui.note(`patching file ${path}\n`);
        files.write(path, data(), flags);
      } else files.setFlags(path, flags, () => working.file(path).data());
    }
  }
}

export async function revert(target: Changeset, matcher: Matcher, options: RevertOptions): Promise<void> {
  const reverter = new Reverter(target, matcher, options);
  const followUps = addOnsOf(target.repo).flatMap((addOn) => addOn.joinRevert?.(target, matcher, options) ?? []);
  const decisions = reverter.decideAll();
  for (const decision of decisions) reverter.prepare(decision);
  if (!options.isDryRun) await reverter.carryOut(decisions);
  for (const followUp of followUps) await followUp();
}
