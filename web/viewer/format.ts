import { html, nothing, type TemplateResult } from 'lit';
import type { ChangesetSummary } from '../../src/index';

const [DAY, MOMENT] = [{ dateStyle: 'medium' }, { dateStyle: 'medium', timeStyle: 'short' }].map(
  (style) => new Intl.DateTimeFormat(undefined, { ...(style as Intl.DateTimeFormatOptions), timeZone: 'UTC' }),
);

const wallClock = ({ time, offset }: ChangesetSummary['date']) =>
  new Date(Math.max(-8e12, Math.min(8e12, time - offset)) * 1000);

export const formatDay = (date: ChangesetSummary['date']) => DAY!.format(wallClock(date));

/** The time on the author's clock, with its zone. */
export function formatMoment(date: ChangesetSummary['date']): string {
  const minutes = Math.trunc(Math.abs(date.offset) / 60);
  const zone = `${date.offset > 0 ? '−' : '+'}${Math.floor(minutes / 60)}${minutes % 60 ? `:${String(minutes % 60).padStart(2, '0')}` : ''}`;
  return `${MOMENT!.format(wallClock(date))} UTC${date.offset ? zone : ''}`;
}

export function formatSize(bytes: number): string {
  const step = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), 3);
  return step ? `${(bytes / 1000 ** step).toFixed(1)} ${['kB', 'MB', 'GB'][step - 1]}` : counted(bytes, 'byte');
}

export const counted = (count: number, noun: string) => `${count.toLocaleString()} ${noun}${count === 1 ? '' : 's'}`;

export const shortHash = (node: string) => node.slice(0, 12);

export const personOf = (user: string) => user.replace(/\s*<.*/s, '') || user;

export function headline({ description, error }: ChangesetSummary): string {
  return error ? 'This changeset is damaged' : description.trim().split('\n')[0] || '(no description)';
}

export function badges({ branch, closesBranch, bookmarks, tags, patch }: ChangesetSummary): TemplateResult {
  const badge = (kind: string) => (name: string) =>
    html`<span class="badge ${kind}" title="${kind} ${name}">${name}</span>`;
  return html`${branch && branch !== 'default' ? badge('branch')(closesBranch ? `${branch} (closed)` : branch) : nothing}${bookmarks.map(badge('bookmark'))}${patch ? badge('patch')(`patch: ${patch}`) : nothing}${tags.filter((name) => name !== patch).map(badge('tag'))}`;
}

export function changesetItem(changeset: ChangesetSummary, href: string, extra: unknown = nothing): TemplateResult {
  const { rev, user, date, error } = changeset;
  return html`<li>
    <span class="text"
      ><span class="title">${badges(changeset)}<a href=${href}>${headline(changeset)}</a></span>
      <span class="byline">${rev} · ${error ?? `${personOf(user)} · ${formatDay(date)}`}</span></span
    >${extra}
  </li>`;
}
