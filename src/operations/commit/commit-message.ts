/** Opens the editor on a commit message, followed by `HG:` lines that describe the commit. */
import { HgError } from '../../foundation/base/errors';
import { trim } from '../../foundation/base/strings';
import { type ByteString, NULL_REV } from '../../foundation/base/types';
import { editText } from '../../foundation/ui/editor';
import { loadTemplates } from '../../languages/template/formatter';
import { activeBookmark, bookmarksOf } from '../../repository/names/bookmarks';
import type { Repository } from '../../repository/repository';
import { saveDirstate } from '../../repository/transactions/locks';
import { pendingEnvironment } from '../../repository/transactions/transaction';
import { workingParentRevs } from '../../repository/working-parents';
import type { PreviewedCommit } from './commit-preview';

/** Says what the message is for, such as `commit.normal.merge`. `[committemplate]` and `HGEDITFORM` use it. */
export type MessageForm = string;

export interface PendingCommit extends PreviewedCommit {
  notes?: ByteString[];
  /** Set if an empty message is allowed, to say what then happens. */
  emptyMeans?: string;
}

const LEAVE_EMPTY = 'Leave message empty to abort commit.';
/** This line and all that follows it is dropped. */
const SCISSORS = /^HG: -{24} >8 -{24}$[^]*/m;
const NOTE_LINES = /(?<![^\n])HG:[^\n]*(\n|$)/g;

function usualText(
  repo: Repository,
  { description, user, extra, status, parents, notes: more = [], emptyMeans }: PendingCommit,
): ByteString {
  const active = activeBookmark(repo);
  const files = [
    ...status.added.map((path) => `added ${path}`),
    ...status.modified.map((path) => `changed ${path}`),
    ...status.removed.map((path) => `removed ${path}`),
  ];
  const notes = [
    "Enter commit message.  Lines beginning with 'HG:' are removed.",
    emptyMeans ?? LEAVE_EMPTY,
    '--',
    `user: ${user}`,
    parents.length > 1 && 'branch merge',
    `branch '${repo.ui.encoding.toLocal(extra.get('branch')!)}'`,
    active !== undefined &&
      workingParentRevs(repo).some((rev) => rev !== NULL_REV && rev === bookmarksOf(repo).get(active)) &&
      `bookmark '${active}'`,
    ...more,
    ...(files.length ? files : ['no files changed']),
  ];
  const noteLines = notes
    .flatMap((note) => (note ? note.split('\n') : []))
    .filter(Boolean)
    .map((note) => `HG: ${note}\n`);
  const draft = description ? `${description}\n` : '';
  return `${draft}\n\n${noteLines.join('')}`;
}

/** `changeset.commit.normal` falls back to `changeset.commit`, then to `changeset`. */
async function templatedText(
  repo: Repository,
  pending: PendingCommit,
  form: MessageForm,
): Promise<ByteString | undefined> {
  const { ui } = repo;
  const parts = ['changeset', ...form.split('.')];
  const name = parts
    .map((_, count) => parts.slice(0, parts.length - count).join('.'))
    .find((candidate) => ui.config.value('committemplate.*', candidate));
  if (!name) return undefined;
  const { CommitPreview } = await import('./commit-preview');
  const { templater } = (await loadTemplates(ui)).sectionTemplates(ui, repo, 'committemplate');
  return templater.show(name, {
    context: new CommitPreview(repo, pending),
    fields: { extramsg: pending.emptyMeans ?? LEAVE_EMPTY },
  });
}

export async function editCommitMessage(
  repo: Repository,
  pending: PendingCommit,
  form: MessageForm,
): Promise<ByteString> {
  const templated = await templatedText(repo, pending, form);
  const source = ['transplant_source', 'source', 'rebase_source'].map((key) => pending.extra.get(key)).find(Boolean);
  saveDirstate(repo);
  const env = {
    HGUSER: pending.user,
    HGEDITFORM: form,
    ...(source && { HGREVISION: source }),
    ...pendingEnvironment(repo),
  };
  const edited = await editText(repo.ui, templated ?? usualText(repo, pending), 'commit', env, repo.root.path, true);
  const message = edited.replace(SCISSORS, '').replace(NOTE_LINES, '');
  if (!trim(message) && !pending.emptyMeans) throw new HgError('INPUT', 'empty commit message');
  if (edited === templated && form.startsWith('commit') && !pending.description)
    throw new HgError('INPUT', 'commit message unchanged');
  return message;
}
