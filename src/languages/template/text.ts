/** Text operations that filters and functions share. */
import type { HgDate } from '../../foundation/base/date-format';
import { formatShortDate } from '../../foundation/base/date-format';
import type { Encoding } from '../../foundation/base/encoding';
import { emailOf, personOf } from '../../foundation/base/people';
import { plural, splitLines, trim, trimEnd } from '../../foundation/base/strings';
import type { ByteString } from '../../foundation/base/types';
import { wrap } from '../../foundation/base/wrap';

const DAY = 86_400;
const YEAR = 365 * DAY;
const AGE_UNITS = Object.entries({
  year: YEAR,
  month: 30 * DAY,
  week: 7 * DAY,
  day: DAY,
  hour: 3600,
  minute: 60,
  second: 1,
});

export function describeAge(date: HgDate, now: number): ByteString {
  const isFuture = date.time > now;
  const seconds = Math.max(1, Math.trunc(Math.abs(now - date.time)));
  if (isFuture && seconds > 30 * YEAR) return 'in the distant future';
  if (!isFuture && seconds > 2 * YEAR) return formatShortDate(date);
  const [unit, size] = AGE_UNITS.find(([, length]) => seconds >= 2 * length) ?? AGE_UNITS.at(-1)!;
  return `${plural(Math.floor(seconds / size), unit)} ${isFuture ? 'from now' : 'ago'}`;
}

/** Wraps each paragraph. A blank line or a list's bullet starts a new one. */
export function fill(text: ByteString, width: number, encoding: Encoding, firstIndent = '', indent = ''): ByteString {
  const parts = text.split(/(\n\n|\n[ \t-\r]*[-*][ \t-\r]*)/);
  const last = parts.pop()!;
  parts.push(trimEnd(last), last.slice(trimEnd(last).length));
  const fillOne = (paragraph: ByteString) =>
    wrap(wrap(paragraph, width, encoding).replace(/ {2,}/g, ' '), width, encoding, firstIndent, indent);
  return parts.map((part, index) => (index % 2 ? part : fillOne(part))).join('');
}

export function indentLines(text: ByteString, prefix: ByteString, firstPrefix = ''): ByteString {
  const lines = splitLines(text).map((line, index) => (trim(line) ? (index ? prefix : firstPrefix) : '') + line);
  return lines.join('\n') + (text.endsWith('\n') ? '\n' : '');
}

export function escapeHtml(text: ByteString): ByteString {
  return text
    .replaceAll('\0', '')
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;')
    .replaceAll('"', '&quot;');
}

/** `.mailmap` lines are `[Name] <address> [[Old name] <old address>]`. */
export function applyMailmap(mailmap: ByteString, user: ByteString): ByteString {
  if (!/^[^<]+\s<[^<>]+@[^<>]+>$/.test(user)) return user;
  const [name, email] = [personOf(user), emailOf(user)];
  const rules = splitLines(mailmap).flatMap((line) => {
    const found = /^([^<#]*)<([^>]*)>(?:([^<#]*)<([^>]*)>)?/.exec(line);
    const [properName, first, oldName, second] =
      found?.slice(1).map((part: string | undefined) => part && trim(part).replace(/[ \t]+/g, ' ')) ?? [];
    return (second ?? first) === email && (properName || second)
      ? [{ properName, properEmail: second ? first : undefined, oldName }]
      : [];
  });
  const rule = rules.findLast(({ oldName }) => oldName === name) ?? rules.findLast(({ oldName }) => !oldName);
  return rules.length || mailmap ? `${rule?.properName || name} <${rule?.properEmail ?? email}>` : user;
}

/** The common part of reStructuredText: paragraphs, bullet lists, literal blocks and ``literals``. */
export function formatRst(text: ByteString, isHtml: boolean, encoding: Encoding): ByteString {
  const blocks = text
    .split(/\n(?:[ \t]*\n)+|(?<=(?:^|\n)[-*] .*(?:\n +.*)*)\n(?=[-*] )/)
    .filter((block) => trim(block));
  const inline = (block: ByteString) =>
    trim(block)
      .replace(/\s*\n\s*/g, ' ')
      .replace(/(\s::|(?<=:):)$/, '')
      .replaceAll('``', '"');
  const kindOf = (index: number) =>
    /^[-*] /.test(blocks[index] ?? '')
      ? 'item'
      : /^\s/.test(blocks[index] ?? '') && blocks[index - 1]?.endsWith('::')
        ? 'literal'
        : 'text';
  const rendered = blocks.map((block, index) => {
    const kind = kindOf(index);
    const literal = () => trimEnd(block).replace(new RegExp(`^${/^ */.exec(block)![0]}`, 'gm'), '');
    if (isHtml && kind === 'item') {
      const item = ` <li> ${escapeHtml(inline(block.slice(2)))}\n`;
      return (kindOf(index - 1) === 'item' ? '' : '<ul>\n') + item + (kindOf(index + 1) === 'item' ? '' : '</ul>\n');
    }
    if (isHtml)
      return kind === 'literal'
        ? `<pre>\n${escapeHtml(literal())}\n</pre>\n`
        : `<p>\n${escapeHtml(trim(block).replaceAll('``', '"'))}\n</p>\n`;
    const gap = index && !(kind === 'item' && kindOf(index - 1) === 'item') ? '\n' : '';
    return `${gap}${kind === 'literal' ? indentLines(literal(), '  ', '  ') : wrap(inline(block), 80, encoding, '', kind === 'item' ? '  ' : '')}\n`;
  });
  return rendered.join('');
}
