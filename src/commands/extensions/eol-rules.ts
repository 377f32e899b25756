/**
 * `.hgeol` says under `[patterns]` which files have LF, CRLF or native line ends or are BIN, and under `[repository]`
 * how native ones are stored. The first pattern that matches a file decides.
 */
import { ConfigError } from '../../foundation/base/errors';
import type { ByteString } from '../../foundation/base/types';
import { Config } from '../../foundation/config/config';
import { parseHgrc } from '../../foundation/config/hgrc';

export const RULES_FILE = '.hgeol';

export type Ending = '\n' | '\r\n';

/** Both are missing for files that are left alone. */
export interface Endings {
  stored?: Ending;
  working?: Ending;
}

const endingOf = (style: ByteString | undefined): Ending => (style?.toUpperCase() === 'CRLF' ? '\r\n' : '\n');

const hasCrlf = (text: ByteString) => text.includes('\r\n');
const hasBareLf = (text: ByteString) => /(?<!\r)\n/.test(text);

export const isMixed = (text: ByteString) => hasCrlf(text) && hasBareLf(text);
export const hasOtherEnding = (text: ByteString, ending: Ending) => (ending === '\n' ? hasCrlf(text) : hasBareLf(text));

/** `native` is the setting `eol.native`. A file that cannot be parsed has no rules. */
export function parseRules(
  text: ByteString,
  native: ByteString | undefined,
  warn: (message: ByteString) => void,
): [pattern: ByteString, Endings][] {
  const file = new Config();
  try {
    parseHgrc(file, text, RULES_FILE, () => undefined);
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    warn(`warning: ignoring .hgeol file due to parse error at ${error.location}: ${error.message}\n`);
    return [];
  }
  const styles = new Map<string, Endings>([
    ['BIN', {}],
    ['LF', { stored: '\n', working: '\n' }],
    ['CRLF', { stored: '\r\n', working: '\r\n' }],
    ['NATIVE', { stored: endingOf(file.get('repository', 'native')), working: endingOf(native) }],
  ]);
  // Mercurial's own files, such as `.hgtags`, are never converted.
  const rules: [ByteString, Endings][] = [['.hg*', {}]];
  for (const [pattern, { value, source }] of file.section('patterns')) {
    const endings = styles.get(value.toUpperCase());
    if (endings) rules.push([pattern, endings]);
    else warn(`ignoring unknown EOL style '${value}' from ${source}\n`);
  }
  return rules;
}
