import { toText } from '../../../foundation/base/bytes';
import { HgError } from '../../../foundation/base/errors';
import type { ByteString, RepoPath } from '../../../foundation/base/types';
import { hidePassword } from '../../../foundation/config/paths';
import { checkPathText } from '../../../foundation/match/repo-path';
import { addOnsOf, presentPath } from '../../../repository/add-ons';
import { Changeset, type Context } from '../../../repository/changesets/context';
import { pinsOf } from '../../../repository/changesets/subrepo-pins';
import { fileType } from './contents';
import { folderEntries, type Subrepos } from './folder-entries';
import type { TreeEntry } from './query-types';

/** An `.hgsub` that makes no sense should not hide the files. */
export function subreposIn(context: Context): { subrepos: Subrepos; cause?: ByteString } {
  try {
    const subrepos: Subrepos = Array.from(pinsOf(context), ([path, { kind, source, revision }]) => {
      checkPathText(path);
      const isPresent = kind === 'hg' && context.repo.root.hasFolder(`${path}/.hg`);
      return [path, { kind, source: toText(hidePassword(source)), revision, isPresent }];
    });
    return { subrepos };
  } catch (error) {
    if (!(error instanceof HgError) || error.code === 'NETWORK' || error.code === 'STORAGE') throw error;
    return { subrepos: [], cause: `subrepositories cannot be listed: ${error.message}` };
  }
}

export function listFolder(context: Context, folder: RepoPath): { entries: TreeEntry[]; cause?: ByteString } {
  const { repo } = context;
  const files =
    context instanceof Changeset && !addOnsOf(repo).some((addOn) => 'presentPath' in addOn)
      ? context.manifest.entriesBelow(folder)
      : context.paths().map((path) => ({ path: presentPath(repo, path), flags: context.flags(path) }));
  const { subrepos, cause } = subreposIn(context);
  const entries = folderEntries(
    folder,
    files.map(({ path, flags }) => [path, fileType(flags)]),
    subrepos,
  );
  if (folder && !entries.length)
    throw new HgError('NO_SUCH_FILE', `${folder}: no such folder in rev ${context.shortName}`);
  return { entries, cause };
}
