import type { Bytes } from '../../foundation/base/bytes';
import { firstLine } from '../../foundation/base/strings';
import type { ByteString, FileFlags, RepoPath } from '../../foundation/base/types';
import type { Context } from '../../repository/changesets/context';
import type { Repository } from '../../repository/repository';
import { loadTemplates } from '../../languages/template/formatter';
import type { Sides } from './three-way';

export interface FileSide {
  path: RepoPath;
  /** Missing if this side deleted the file. */
  data: Bytes | undefined;
  flags: FileFlags;
  context: Context;
}

/** One file to merge. The local version is in the working folder at `path`, where the result goes too. */
export interface FileConflict extends Sides<FileSide> {
  repo: Repository;
  path: RepoPath;
  /** For the local side, the other side and the base. */
  labels: ByteString[];
  /** How messages show a path. */
  show: (path: RepoPath) => ByteString;
}

const DEFAULT_DETAIL = [
  '{node|short} {separate(" ", ifeq(tags, "tip", "", tags), bookmarks, ifeq(branch, "default", "", branch), "-")}',
  ' {author|user}: {desc|firstline}',
].join('');
const WIDEST_LABEL = 72;

/** With `isDetailed` each label goes on to describe its changeset. */
export async function markerLabels(
  conflict: FileConflict,
  showsBase: boolean,
  isDetailed: boolean,
  template?: ByteString,
): Promise<Sides<ByteString>> {
  const { ui } = conflict.repo;
  const [local = 'local', other = 'other', base = 'base'] = conflict.labels;
  if (!isDetailed) return { local, other, base };
  const configured =
    template ?? ui.config.get('command-templates', 'mergemarker') ?? ui.config.get('ui', 'mergemarkertemplate');
  const { templater } = (await loadTemplates(ui)).literalTemplate(
    ui,
    conflict.repo,
    configured?.replace(/^(['"])([^]*)\1$/, '$2') ?? DEFAULT_DETAIL,
  );
  const width = Math.max(local.length, other.length, showsBase ? base.length : 0) + 1;
  const describe = (label: ByteString, { context }: FileSide) =>
    ui.encoding.truncate(
      `${`${label}:`.padEnd(width)} ${firstLine(templater.show('', { context }))}`,
      WIDEST_LABEL,
      '...',
    );
  return {
    local: describe(local, conflict.local),
    other: describe(other, conflict.other),
    base: describe(base, conflict.base),
  };
}
