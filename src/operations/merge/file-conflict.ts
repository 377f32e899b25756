/** The three versions of a file that is merged, and the labels of its conflict markers. */
import { type Bytes, NO_BYTES } from '../../foundation/base/bytes';
import { HgError } from '../../foundation/base/errors';
import { shortUserOf } from '../../foundation/base/people';
import { firstLine, unquote } from '../../foundation/base/strings';
import { type ByteString, type FileFlags, type RepoPath, shortNode, WORKING_REV } from '../../foundation/base/types';
import { loadTemplates } from '../../languages/template/formatter';
import type { Context } from '../../repository/changesets/context';
import { bookmarksAt } from '../../repository/names/bookmarks';
import { tagsAt } from '../../repository/names/tags';
import type { Repository } from '../../repository/repository';
import { DEFAULT_BRANCH } from '../../repository/store/changelog';
import { decodeForWorkingFolder } from '../../repository/workdir/filters';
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

/** A version as the `[decode]` filters give it. Empty if the side lacks the file. */
export function inWorkingForm(repo: Repository, { path, data }: Pick<FileSide, 'path' | 'data'>): Bytes {
  return data ? decodeForWorkingFolder(repo, path, data) : NO_BYTES;
}

/** The working file, after a round trip through the filters. */
export function localInWorkingForm({ repo, path }: FileConflict): Bytes {
  return inWorkingForm(repo, { path, data: repo.context(WORKING_REV).file(path).data() });
}

const WIDEST_LABEL = 72;

/** The hash, the names that tell the changeset from others, its author and its description. */
function usualDetail({ repo, rev, node, branch, user, description }: Context): ByteString {
  const tags = tagsAt(repo, rev);
  const isOnlyTip = tags.length === 1 && tags[0] === 'tip';
  const names = [...(isOnlyTip ? [] : tags), ...bookmarksAt(repo, rev), ...(branch === DEFAULT_BRANCH ? [] : [branch])];
  return `${[shortNode(node), ...names].join(' ')} - ${shortUserOf(user)}: ${description}`;
}

async function chooseDetail(
  repo: Repository,
  template = repo.ui.config.value('command-templates.mergemarker'),
): Promise<(context: Context) => ByteString> {
  if (template === undefined) return usualDetail;
  if (!template) throw new HgError('ABORT', '"" not in template map');
  const { templater } = (await loadTemplates(repo.ui)).literalTemplate(repo.ui, repo, unquote(template));
  return (context) => templater.show('', { context });
}

export type Labeller = (sides: Sides<FileSide>, labels: readonly ByteString[], showsBase: boolean) => Sides<ByteString>;

/** With `isDetailed` each label goes on to describe its changeset. */
export async function markerLabeller(repo: Repository, isDetailed: boolean, template?: ByteString): Promise<Labeller> {
  const { ui } = repo;
  const detailOf = isDetailed && (await chooseDetail(repo, template));
  return (sides, [local = 'local', other = 'other', base = 'base'], showsBase) => {
    if (!detailOf) return { local, other, base };
    const width = Math.max(local.length, other.length, showsBase ? base.length : 0) + 1;
    const describe = (label: ByteString, { context }: FileSide) =>
      ui.encoding.truncate(`${`${label}:`.padEnd(width)} ${firstLine(detailOf(context))}`, WIDEST_LABEL, '...');
    return {
      local: describe(local, sides.local),
      other: describe(other, sides.other),
      base: describe(base, sides.base),
    };
  };
}

export async function markerLabels(
  conflict: FileConflict,
  showsBase: boolean,
  isDetailed: boolean,
  template?: ByteString,
): Promise<Sides<ByteString>> {
  const label = await markerLabeller(conflict.repo, isDetailed, template);
  return label(conflict, conflict.labels, showsBase);
}

/** What a program is told to call the sides. Unlike the labels of markers, they are neither aligned nor cut short. */
export async function toolLabels(conflict: FileConflict, tool: ByteString): Promise<Sides<ByteString>> {
  const { repo, labels } = conflict;
  const { config } = repo.ui;
  const [local = 'local', other = 'other', base = 'base'] = labels;
  if (config.value('merge-tools.*.mergemarkers', tool) === 'basic') return { local, other, base };
  const detailOf = await chooseDetail(repo, config.value('merge-tools.*.mergemarkertemplate', tool));
  const describe = (label: ByteString, { context }: FileSide) => `${label}: ${firstLine(detailOf(context))}`;
  return {
    local: describe(local, conflict.local),
    other: describe(other, conflict.other),
    base: describe(base, conflict.base),
  };
}
