/** Turning a patch into files of the working directory, and those into a changeset. */
import { parseDate } from '../../../foundation/base/date-parse';
import { attempt, HgError } from '../../../foundation/base/errors';
import { type ByteString, type RepoPath, type Rev } from '../../../foundation/base/types';
import { parsePatch } from '../../../foundation/diff/patch-parser';
import { type CommitOptions, commitWorkingDirectory } from '../../../operations/commit/commit';
import type { Patched } from '../../../operations/patch/patch-program';
import { patchWorkingDirectory } from '../../../operations/patch/write-patched';
import { SECRET } from '../../../repository/names/phases';
import type { Repository } from '../../../repository/repository';
import { forgetUndo } from '../../../repository/transactions/transaction';
import { extensionSetting } from '../settings';
import type { PatchFile } from './patch-file';

/** The files that a diff would change. One that cannot be parsed changes none, and applying it tells the user why. */
export function pathsChangedBy(diff: ByteString): Set<RepoPath> {
  const files = attempt(() => parsePatch(diff), 'INPUT') ?? [];
  const names = files.flatMap(({ operation, oldName, newName }) =>
    operation === 'copy' ? [newName] : [oldName, newName],
  );
  return new Set(names.filter((name) => name !== undefined).map((name) => name.replace(/^[^/]*\/+/, '')));
}

function patchFiles(repo: Repository, diff: ByteString): Patched {
  try {
    return patchWorkingDirectory(repo, diff, { strip: 1, prefix: '' });
  } catch (failure) {
    if (failure instanceof HgError) return { paths: [], failure };
    throw failure;
  }
}

/** A diff that cannot be applied is no abort in a queue: like one with rejects, it is left for the user to mend. */
export function applyDiff(repo: Repository, diff: ByteString): Patched {
  const { ui } = repo;
  const patched = patchFiles(repo, diff);
  if (patched.failure && ui.isVerbose) ui.note(`${patched.failure.message}\n`);
  else if (patched.failure) ui.warn('patch failed, unable to continue (try -v)\n');
  return patched;
}

export function applyPatchFile(repo: Repository, { name, text, hasDiff }: PatchFile): Patched {
  if (hasDiff) return applyDiff(repo, text);
  repo.ui.warn(`patch ${name} is empty\n`);
  return { paths: [] };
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
