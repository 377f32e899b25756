import { toReadableText } from '../../foundation/base/bytes';
import { attempt, ParseError } from '../../foundation/base/errors';
import { compileRegExp } from '../../foundation/base/regexp';
import type { ByteString } from '../../foundation/base/types';
import { Ui } from '../../foundation/ui/ui';
import type { ChangesetDetail } from './query-types';

/** hgweb's `[websub]` rules are `s/PATTERN/HTML/FLAGS`. Only the address of a link is taken from the HTML. */
export function linksIn({ config }: Ui, description: ByteString): ChangesetDetail['links'] {
  const links: ChangesetDetail['links'] = [];
  const textOffset = (offset: number) => toReadableText(description.slice(0, offset)).length;
  for (const [, rule] of config.items('websub')) {
    const [, , source, markup = '', flags = ''] =
      /^s(.)((?:\\.|(?!\1).)+)\1((?:\\.|(?!\1).)*)\1(\w*)$/s.exec(rule) ?? [];
    const address = /href=["']([^"']+)/.exec(markup)?.[1];
    const refuse = (reason: string) => new ParseError(reason);
    const pattern =
      source && address && attempt(() => compileRegExp((flags && `(?${flags})`) + source, '', refuse), 'PARSE');
    for (
      let from = 0, match;
      pattern && (match = pattern.search(description, from));
      from = Math.max(match.end, from + 1)
    ) {
      const { start, end, groups } = match;
      const href = address.replace(/\\(\d|.)/g, (_, key: string) =>
        /\d/.test(key) ? (groups[Number(key)] ?? '') : key,
      );
      if (/^(https?:\/\/|mailto:)/i.test(href) && end > start)
        links.push({ start: textOffset(start), end: textOffset(end), href: toReadableText(href) });
      if (from > description.length) break;
    }
  }
  links.sort((left, right) => left.start - right.start);
  return links.filter(({ start }, at) => start >= (links[at - 1]?.end ?? 0));
}
