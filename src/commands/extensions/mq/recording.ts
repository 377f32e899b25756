/** What making a patch and refreshing one have in common. */
import type { Bytes } from '../../../foundation/base/bytes';
import { formatRawDate, type HgDate } from '../../../foundation/base/date-format';
import { trim } from '../../../foundation/base/strings';
import { type ByteString, type RepoPath, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { filesWhere, type Matcher } from '../../../foundation/match/matcher';
import type { CommitOptions } from '../../../operations/commit/commit';
import { editCommitMessage } from '../../../operations/commit/commit-message';
import { pinsOf } from '../../../repository/changesets/subrepo-pins';
import { storedWorkingBranch } from '../../../repository/dirstate/dirstate';
import type { Repository } from '../../../repository/repository';
import { currentDate, requireUser } from '../../../repository/workdir/identity';
import { commitPatch, DEFAULT_DESCRIPTIONS } from './applying';
import { requireCommittedInside } from './local-changes';
import type { PatchHeader } from './patch-header';

export interface PatchRequest {
  message: ByteString;
  edits?: boolean;
  user?: ByteString;
  date?: HgDate;
  git?: boolean;
  matcher: Matcher;
  /** What to record for some files, in place of what the working folder has. */
  contents?: ReadonlyMap<RepoPath, Bytes>;
  /** Take only the patch's own files, and those that `matcher` names outright. */
  isShort?: boolean;
  /** With `isShort`, which of those files are taken. */
  keeps?: Matcher;
  /** The name by which `[committemplate]` and `HGEDITFORM` know the command. */
  form: string;
}

/** Subrepositories always go into a patch, at the changesets that they have checked out. */
export function withSubrepos(repo: Repository, matcher: Matcher): Matcher {
  const pins = pinsOf(repo.context(WORKING_REV));
  requireCommittedInside(repo);
  return filesWhere((path) => matcher.matches(path) || pins.has(path));
}

export function setAuthor(header: PatchHeader, { user, date }: PatchRequest): void {
  if (user) header.setField('User', user);
  if (date) header.setField('Date', formatRawDate(date));
}

/** Resolves to nothing if the editor comes back without text. */
async function editDescription(repo: Repository, commit: CommitOptions, form: string): Promise<ByteString> {
  const { ui } = repo;
  const working = repo.context(WORKING_REV);
  const pending = {
    description: commit.message,
    user: commit.user || (await requireUser(ui)),
    date: commit.date ?? currentDate(ui),
    extra: new Map([['branch', storedWorkingBranch(repo)]]),
    status: working.statusSince(working.p1, commit.matcher!, {}),
    parents: working.parents,
    emptyMeans: 'Leave message empty to use default message.',
  };
  const edited = await editCommitMessage(repo, pending, form);
  return trim(edited) && edited;
}

/** Commits the patch `name`. Resolves to the changeset, and to the description unless it is the default one. */
export async function commitRecorded(
  repo: Repository,
  name: ByteString,
  commit: CommitOptions,
  { edits, form }: PatchRequest,
): Promise<{ rev: Rev; description: ByteString }> {
  const description = edits ? await editDescription(repo, commit, form) : commit.message;
  const message = description || DEFAULT_DESCRIPTIONS.recorded(name);
  try {
    return { rev: await commitPatch(repo, { ...commit, message }), description };
  } catch (error) {
    if (message !== commit.message && edits && repo.hg.readString('last-message.txt') === message)
      mentionSavedMessage(repo);
    throw error;
  }
}

/** An edited description outlives a commit that fails. */
function mentionSavedMessage({ ui }: Repository): void {
  ui.write(
    "note: commit message saved in .hg/last-message.txt\nnote: use 'hg commit --logfile .hg/last-message.txt --edit' to reuse it\n",
  );
}
