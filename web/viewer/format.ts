/** Dates, sizes, names and badges as the views show them. */
import { html, nothing, type TemplateResult } from 'lit';
import type { ChangesetBrief } from '../../src/index';

type CommitDate = ChangesetBrief['date'];

const DAY = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeZone: 'UTC' });
const MOMENT = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short', timeZone: 'UTC' });
/** A `Date` much further from 1970 is invalid, and formatting it throws. */
const MOST_SECONDS = 8e12;

/** A `Date` whose UTC fields show the author's local time. */
const wallClock = ({ time, offset }: CommitDate) =>
  new Date(Math.max(-MOST_SECONDS, Math.min(MOST_SECONDS, time - offset)) * 1000);

export const formatDay = (date: CommitDate) => DAY.format(wallClock(date));

/** Mercurial's offset is in seconds west of UTC, so its sign is the opposite of the zone's. */
function formatZone(offset: number): string {
  if (!offset) return 'UTC';
  const allMinutes = Math.trunc(Math.abs(offset) / 60);
  const hours = `UTC${offset > 0 ? '−' : '+'}${Math.floor(allMinutes / 60)}`;
  const minutes = allMinutes % 60;
  return minutes ? `${hours}:${String(minutes).padStart(2, '0')}` : hours;
}

/** The time on the author's clock, with its zone. */
export const formatMoment = (date: CommitDate) => `${MOMENT.format(wallClock(date))} ${formatZone(date.offset)}`;

export function formatSize(bytes: number): string {
  const step = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), 3);
  return step ? `${(bytes / 1000 ** step).toFixed(1)} ${['kB', 'MB', 'GB'][step - 1]}` : counted(bytes, 'byte');
}

export const counted = (count: number, noun: string) => `${count.toLocaleString()} ${noun}${count === 1 ? '' : 's'}`;

export const shortHash = (node: string) => node.slice(0, 12);

export const personOf = (user: string) => user.replace(/\s*<.*/s, '') || user;

export function headline({ description, error }: ChangesetBrief): string {
  return error ? 'This changeset is damaged' : description.trim().split('\n')[0] || '(no description)';
}

const badge = (kind: string, name: string) => html`<span class="badge ${kind}" title="${kind} ${name}">${name}</span>`;

export function badges({ branch, closesBranch, bookmarks, tags, patch }: ChangesetBrief): TemplateResult[] {
  const branchLabel = closesBranch ? `${branch} (closed)` : branch;
  return [
    ...(branch && branch !== 'default' ? [badge('branch', branchLabel)] : []),
    ...bookmarks.map((name) => badge('bookmark', name)),
    ...(patch ? [badge('patch', `patch: ${patch}`)] : []),
    ...tags.filter((name) => name !== patch).map((name) => badge('tag', name)),
  ];
}

/** Who made a changeset and when, or why it cannot be read. */
export function attribution({ user, date, error }: ChangesetBrief): string {
  return error ?? `${personOf(user)} · ${formatDay(date)}`;
}

export function changesetItem(changeset: ChangesetBrief, href: string, extra: unknown = nothing): TemplateResult {
  const title = html`<span class="title">${badges(changeset)}<a href=${href}>${headline(changeset)}</a></span>`;
  const byline = html`<span class="byline">${changeset.rev} · ${attribution(changeset)}</span>`;
  return html`<li><span class="text">${title} ${byline}</span>${extra}</li>`;
}
