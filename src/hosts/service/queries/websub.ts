import { toReadableText } from '../../../foundation/base/bytes';
import { attempt, ParseError } from '../../../foundation/base/errors';
import { compileRegExp } from '../../../foundation/base/regexp';
import type { ByteString } from '../../../foundation/base/types';
import { Ui } from '../../../foundation/ui/ui';
import type { ChangesetDetail } from './query-types';

type Pattern = ReturnType<typeof compileRegExp>;

/** hgweb's `[websub]` rules are `s/PATTERN/HTML/FLAGS`, with any character in place of the slash. */
const RULE = /^s(.)((?:\\.|(?!\1).)+)\1((?:\\.|(?!\1).)*)\1(\w*)$/s;

/** Only the address of a link is taken from the HTML. Undefined for a rule that makes no link, or is malformed. */
function parseRule(rule: ByteString): { pattern: Pattern; address: ByteString } | undefined {
  const [, , source, markup = '', flags = ''] = RULE.exec(rule) ?? [];
  const address = /href=["']([^"']+)/.exec(markup)?.[1];
  if (!source || !address) return undefined;
  const refuse = (reason: string) => new ParseError(reason);
  const pattern = attempt(() => compileRegExp((flags && `(?${flags})`) + source, '', refuse), 'PARSE');
  return pattern && { pattern, address };
}

function* matchesOf(pattern: Pattern, text: ByteString) {
  for (let from = 0; from <= text.length;) {
    const match = pattern.search(text, from);
    if (!match) return;
    if (match.end > match.start) yield match;
    from = Math.max(match.end, from + 1);
  }
}

/** In order. Of two links that overlap, the later one is left out. */
export function linksIn({ config }: Pick<Ui, 'config'>, description: ByteString): ChangesetDetail['links'] {
  const links: ChangesetDetail['links'] = [];
  const textOffset = (offset: number) => toReadableText(description.slice(0, offset)).length;
  for (const { pattern, address } of config.items('websub').flatMap(([, rule]) => parseRule(rule) ?? [])) {
    for (const { start, end, groups } of matchesOf(pattern, description)) {
      const href = address.replace(/\\(.)/g, (_, key: string) => (/\d/.test(key) ? (groups[Number(key)] ?? '') : key));
      if (/^(https?:\/\/|mailto:)/i.test(href))
        links.push({ start: textOffset(start), end: textOffset(end), href: toReadableText(href) });
    }
  }
  links.sort((left, right) => left.start - right.start);
  return links.filter(({ start }, at) => start >= (links[at - 1]?.end ?? 0));
}
