/** Keywords for the files of a changeset, and for one file inside `%`. */
import { relativePath } from '../../../foundation/base/paths';
import type { ByteString, RepoPath } from '../../../foundation/base/types';
import { diffOptionsFromConfig } from '../../../foundation/diff/configured';
import { countChanges, totalChanges } from '../../../foundation/diff/diffstat';
import { classifyChangedFiles, patchesBetween } from '../../../repository/changesets/changes';
import type { Context } from '../../../repository/changesets/context';
import { type Copies, recordedCopies } from '../../../repository/changesets/copies';
import { comparedWith } from '../../../repository/changesets/presentation';
import { compareContexts, STATUS_KINDS, STATUS_LETTERS } from '../../../repository/changesets/status';
import { changedSubrepos } from '../../../repository/changesets/subrepo-state';
import type { Repository } from '../../../repository/repository';
import { missingFileError } from '../../../repository/workdir/working-files';
import { ALL_FILES } from '../../../foundation/match/matcher';
import { copiesList, filesList, namesList } from '../lists';
import { type Keyword, ofChangeset, type Scope } from '../scope';
import { toText, type Value } from '../values';

/** Keeps a result for as long as its changeset is being shown, since a template may ask once for each file. */
function perChangeset<Result>(compute: (context: Context) => Result): (context: Context) => Result {
  const results = new WeakMap<Context, Result>();
  return (context) => {
    if (!results.has(context)) results.set(context, compute(context));
    return results.get(context)!;
  };
}

export const changesOf = perChangeset(classifyChangedFiles);

const statusLettersOf = perChangeset((context) => {
  const status = compareContexts(context.p1, context, ALL_FILES, { unknown: true, ignored: true });
  return new Map(STATUS_KINDS.flatMap((kind) => status[kind].map((path) => [path, STATUS_LETTERS[kind]] as const)));
});

function statusOf(context: Context, path: RepoPath): Value {
  return statusLettersOf(context).get(path) ?? (context.has(path) ? STATUS_LETTERS.clean : null);
}

function sizeOf(context: Context, path: RepoPath): Value {
  const { root } = context.repo;
  if (context.isWorking && !root.has(path)) throw missingFileError(root, path);
  return context.isWorking || context.has(path) ? context.file(path).size : null;
}

/** A keyword for the file that the field `path` names. */
function ofFile(value: (context: Context, path: RepoPath) => Value): Keyword {
  return ofChangeset('', (context, scope) => {
    const path = scope.field('path');
    return path === undefined ? null : value(context, toText(path));
  });
}

export function pathFromCurrentFolder({ root, ui }: Repository, path: RepoPath): ByteString {
  const { cwd } = ui.host;
  return cwd === root.path ? path : relativePath(cwd, root.join(path));
}

function diffstatOf(context: Context, { ui }: Scope): Value {
  const options = { ...diffOptionsFromConfig(ui.config, ui.isPlain()), context: 0, noBinary: true };
  const files = Array.from(patchesBetween(comparedWith(context), context, options), ([, patch]) =>
    countChanges(patch, ''),
  );
  const { added, removed } = totalChanges(files);
  return `${files.length}: +${added}/-${removed}`;
}

/** The changeset's copies if the command was given `--copies`, and none otherwise. */
export function requestedCopies(context: Context, scope: Scope): Copies {
  return scope.field('_showscopies') ? recordedCopies(context) : new Map();
}

export const FILE_KEYWORDS: Record<string, Keyword> = {
  files: ofChangeset('The files that were added, modified or removed.', ({ changedFiles }, scope) =>
    filesList(scope, changedFiles, 'file'),
  ),
  file_adds: ofChangeset('The files that were added.', (context, scope) =>
    filesList(scope, changesOf(context).added, 'file_add'),
  ),
  file_mods: ofChangeset('The files that were modified.', (context, scope) =>
    filesList(scope, changesOf(context).modified, 'file_mod'),
  ),
  file_dels: ofChangeset('The files that were removed.', (context, scope) =>
    filesList(scope, changesOf(context).removed, 'file_del'),
  ),
  file_copies: ofChangeset('The copied files, with name and source.', (context, scope) =>
    copiesList(scope, recordedCopies(context)),
  ),
  file_copies_switch: ofChangeset('The copied files, if --copies was given.', (context, scope) =>
    copiesList(scope, requestedCopies(context, scope)),
  ),
  diffstat: ofChangeset('The size of the change, as files: +added/-removed.', diffstatOf),
  subrepos: ofChangeset('The subrepositories that changed.', (context, scope) =>
    namesList(scope, changedSubrepos(context), { name: 'subrepo' }),
  ),
  // Lists of files and commands give it as a field, which hides the keyword.
  path: { summary: '', value: () => null },
  size: ofFile(sizeOf),
  status: ofFile(statusOf),
};
