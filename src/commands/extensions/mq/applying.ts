/** Turning a patch into files of the working directory, and those into a changeset. */
import { parseDate } from '../../../foundation/base/date-parse';
import { attempt, HgError } from '../../../foundation/base/errors';
import { type ByteString, type RepoPath, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { parsePatch } from '../../../foundation/diff/patch-parser';
import { type CommitOptions, commitWorkingDirectory } from '../../../operations/commit/commit';
import { applyPatch, type PatchResult } from '../../../operations/patch/apply-patch';
import { writePatched } from '../../../operations/patch/write-patched';
import { prepareAddOns } from '../../../repository/add-ons';
import { pinsOf } from '../../../repository/changesets/subrepo-pins';
import { SECRET } from '../../../repository/names/phases';
import type { Repository } from '../../../repository/repository';
import { forgetUndo } from '../../../repository/transactions/transaction';
import { extensionSetting } from '../settings';
import type { PatchFile } from './patch-file';

interface Patched {
  /** The files that were written or removed. */
  paths: RepoPath[];
  /** False if any of the diff was rejected. */
  isWhole: boolean;
}

/** Subrepositories follow a `.hgsubstate` that a patch or a pop has written. */
export async function syncSubrepos(repo: Repository, paths: RepoPath[]): Promise<void> {
  if (!paths.includes('.hgsubstate') || !pinsOf(repo.context(WORKING_REV)).size) return;
  const [{ subreposOf }, { checkOut }] = await Promise.all([
    import('../subrepos/subrepo'),
    import('../subrepos/merge'),
  ]);
  await prepareAddOns(repo);
  for (const subrepo of subreposOf(repo.context(WORKING_REV))) await checkOut(subrepo, false);
}

/** The files that a diff would change. One that cannot be parsed changes none, and applying it tells the user why. */
export function pathsChangedBy(diff: ByteString): Set<RepoPath> {
  const files = attempt(() => parsePatch(diff), 'INPUT') ?? [];
  const names = files.flatMap(({ operation, oldName, newName }) =>
    operation === 'copy' ? [newName] : [oldName, newName],
  );
  return new Set(names.filter((name) => name !== undefined).map((name) => name.replace(/^[^/]*\/+/, '')));
}

/** A diff that cannot be applied at all is no abort in a queue: like one with rejects, it is left for the user to mend. */
function patchInMemory(repo: Repository, diff: ByteString): PatchResult | HgError {
  try {
    return applyPatch(repo.context(WORKING_REV), diff, { strip: 1, prefix: '' });
  } catch (error) {
    if (error instanceof HgError) return error;
    throw error;
  }
}

function reportFailure({ ui }: Repository, cause: ByteString): void {
  if (ui.isVerbose) ui.note(`${cause}\n`);
  else ui.warn('patch failed, unable to continue (try -v)\n');
}

function noteNewFiles(repo: Repository, { files }: PatchResult): void {
  const working = repo.context(WORKING_REV);
  for (const path of [...files.keys()].sort()) {
    const file = files.get(path);
    if (file && file.copiedFrom === undefined && !working.has(path)) repo.ui.note(`adding ${path}\n`);
  }
}

export async function patchWorkingDirectory(repo: Repository, diff: ByteString): Promise<Patched> {
  const result = patchInMemory(repo, diff);
  if (result instanceof HgError) {
    reportFailure(repo, result.message);
    return { paths: [], isWhole: false };
  }
  const paths = [...result.files.keys()];
  if (repo.ui.isVerbose) noteNewFiles(repo, result);
  writePatched(repo, result);
  await syncSubrepos(repo, paths);
  if (result.rejects.size) reportFailure(repo, 'patch failed to apply');
  return { paths, isWhole: !result.rejects.size };
}

export async function applyPatchFile(repo: Repository, { name, diff }: PatchFile): Promise<Patched> {
  if (diff) return patchWorkingDirectory(repo, diff);
  repo.ui.warn(`patch ${name} is empty\n`);
  return { paths: [], isWhole: true };
}

/** The description of a changeset whose patch has none, by where the patch came from. */
export const DEFAULT_DESCRIPTIONS = {
  pushed: (name: ByteString) => `imported patch ${name}`,
  recorded: (name: ByteString) => `[mq]: ${name}`,
};

export function commitOptionsOf(patch: PatchFile, { ui }: Repository): CommitOptions {
  const date = patch.field('Date');
  return {
    message: patch.description || DEFAULT_DESCRIPTIONS.pushed(patch.name),
    user: patch.field('User'),
    date: date ? parseDate(date, ui.host.now()) : undefined,
  };
}

/** Commits even if nothing has changed, since every applied patch needs a changeset. */
export async function commitPatch(repo: Repository, options: CommitOptions): Promise<Rev> {
  const phase = options.phase ?? (extensionSetting(repo.ui.config, 'mq.secret') ? SECRET : undefined);
  const rev = await commitWorkingDirectory(repo, { ...options, phase, allowsEmpty: true, isForced: true });
  // Taking back the commit alone would leave the queue naming a changeset that is gone.
  forgetUndo(repo);
  return rev!;
}
