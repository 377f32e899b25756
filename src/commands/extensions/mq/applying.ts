/** Turning a patch into files of the working directory, and those into a changeset. */
import { parseDate } from '../../../foundation/base/date-parse';
import { attempt, HgError } from '../../../foundation/base/errors';
import { type ByteString, type RepoPath, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { parsePatch } from '../../../foundation/diff/patch-parser';
import { type CommitOptions, commitWorkingDirectory } from '../../../operations/commit/commit';
import { attemptPatch, type PatchResult } from '../../../operations/patch/apply-patch';
import { writePatched } from '../../../operations/patch/write-patched';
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
  hasFuzz?: boolean;
}

/** The files that a diff would change. One that cannot be parsed changes none, and applying it tells the user why. */
export function pathsChangedBy(diff: ByteString): Set<RepoPath> {
  const files = attempt(() => parsePatch(diff), 'INPUT') ?? [];
  const names = files.flatMap(({ operation, oldName, newName }) =>
    operation === 'copy' ? [newName] : [oldName, newName],
  );
  return new Set(names.filter((name) => name !== undefined).map((name) => name.replace(/^[^/]*\/+/, '')));
}

function patchFiles(repo: Repository, diff: ByteString): Partial<PatchResult> {
  let result: PatchResult | undefined;
  try {
    result = attemptPatch(repo.context(WORKING_REV), diff, { strip: 1, prefix: '' });
    writePatched(repo, result);
    return result;
  } catch (failure) {
    if (failure instanceof HgError) return { files: result?.files, failure };
    throw failure;
  }
}

/** A diff that cannot be applied is no abort in a queue: like one with rejects, it is left for the user to mend. */
export function patchWorkingDirectory(repo: Repository, diff: ByteString): Patched {
  const { ui } = repo;
  const { files, failure, hasFuzz } = patchFiles(repo, diff);
  if (failure && ui.isVerbose) ui.note(`${failure.message}\n`);
  else if (failure) ui.warn('patch failed, unable to continue (try -v)\n');
  return { paths: [...(files?.keys() ?? [])], isWhole: !failure, hasFuzz };
}

export function applyPatchFile(repo: Repository, { name, text, hasDiff }: PatchFile): Patched {
  if (hasDiff) return patchWorkingDirectory(repo, text);
  repo.ui.warn(`patch ${name} is empty\n`);
  return { paths: [], isWhole: true };
}

/** The description of a changeset whose patch has none, by where the patch came from. */
export const DEFAULT_DESCRIPTIONS = {
  pushed: (name: ByteString) => `imported patch ${name}`,
  recorded: (name: ByteString) => `[mq]: ${name}`,
};

/** With `namesPatch`, the description ends with the patch's name. */
export function commitOptionsOf({ name, header }: PatchFile, { ui }: Repository, namesPatch?: boolean): CommitOptions {
  const date = header.field('Date');
  const naming = DEFAULT_DESCRIPTIONS.pushed(name);
  const described = namesPatch ? `${header.description}\n\n${naming}` : header.description;
  return {
    message: header.description ? described : `${naming}\n`,
    user: header.field('User'),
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
