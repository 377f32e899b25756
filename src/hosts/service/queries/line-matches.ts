/** The search of one file's lines. Nothing here needs an open repository. */
import { type Bytes, fromText } from '../../../foundation/base/bytes';
import { HgError } from '../../../foundation/base/errors';
import { compileRegExp, escapeRegExp, type PythonRegExp } from '../../../foundation/base/regexp';
import type { Text } from '../../../foundation/base/types';
import { isBinary } from '../../../foundation/kernel/texts';
import { TextSearch } from '../../../repository/files/content-search';
import { decoderFor } from './contents';
import type { FileSearchStep, GrepMatch, GrepQuery, UnreadableFile } from './query-types';

const LONGEST_EXCERPT = 160;

/** Gives the first `most` matches in a file. A binary file has none. */
export type LineMatcher = (path: Text, data: Bytes, most?: number) => GrepMatch[];

function compilePattern({ text, isPattern }: GrepQuery): PythonRegExp {
  const source = isPattern ? fromText(text) : escapeRegExp(fromText(text));
  // A capital letter makes the search mind case. One in an escape, such as `\S`, does not.
  const hasCapital = /[A-Z]/.test(isPattern ? text.replace(/\\./gs, '') : text);
  return compileRegExp(source, hasCapital ? 'm' : 'mi', (reason) => new HgError('INPUT', `invalid pattern: ${reason}`));
}

/** Throws `INPUT` for a query without text, or with a bad pattern or encoding. */
export function lineMatcher(query: GrepQuery | undefined): LineMatcher {
  if (!query?.text) throw new HgError('INPUT', 'there is nothing to search for');
  const pattern = compilePattern(query);
  const decode = decoderFor(query.encoding);
  return (path, data, most) => {
    if (isBinary(data)) return [];
    return new TextSearch(data, pattern).lines.slice(0, most).map(({ number, text, start, end }) => {
      const before = decode(text.slice(0, start)).slice(-LONGEST_EXCERPT);
      const match = decode(text.slice(start, end)).slice(0, LONGEST_EXCERPT);
      const after = decode(text.slice(end)).slice(0, LONGEST_EXCERPT);
      return { path, line: number, parts: [before, match, after] };
    });
  };
}

/** To spread into a result. It is empty if every file could be read. */
export function reportUnreadable(unreadable: UnreadableFile[]): Pick<FileSearchStep, 'unreadable' | 'error'> {
  if (!unreadable.length) return {};
  return { unreadable, error: `some files could not be searched: ${unreadable[0]!.error}` };
}
