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

const endingOf = (isCrlf: boolean): Ending => (isCrlf ? '\r\n' : '\n');

const hasCrlf = (text: ByteString) => text.includes('\r\n');
const hasBareLf = (text: ByteString) => /(?<!\r)\n/.test(text);

export const isMixed = (text: ByteString) => hasCrlf(text) && hasBareLf(text);
export const hasOtherEnding = (text: ByteString, ending: Ending) => (ending === '\n' ? hasCrlf(text) : hasBareLf(text));

function refuseInclude(path: ByteString, location: string): never {
  throw new ConfigError(`%include ${path}`, location);
}

export interface Rules {
  patterns: [pattern: ByteString, Endings][];
  /** Each pattern's style, in capitals. */
  styleNames: [pattern: ByteString, name: ByteString][];
  /** The patterns with an unknown style, each with its warning. */
  ignored: Map<ByteString, ByteString>;
  /** The file's `[eol]`, which overrides the user's. */
  settings: [name: ByteString, value: ByteString][];
}

/** `native` is the setting `eol.native`. Undefined for a file that cannot be parsed. */
export function parseRules(
  text: ByteString,
  native: ByteString | undefined,
  warn: (message: ByteString) => void,
): Rules | undefined {
  const file = new Config();
  // Mercurial's own files, such as `.hgtags`, are not converted.
  file.set('patterns', '.hg*', 'BIN');
  try {
    parseHgrc(file, text, RULES_FILE, refuseInclude);
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    warn(`warning: ignoring .hgeol file due to parse error at ${error.location}: ${error.message}\n`);
    return undefined;
  }
  const styles = new Map<string, Endings>([
    ['BIN', {}],
    ['LF', { stored: '\n', working: '\n' }],
    ['CRLF', { stored: '\r\n', working: '\r\n' }],
    [
      'NATIVE',
      { stored: endingOf(file.get('repository', 'native') === 'CRLF'), working: endingOf((native ?? 'LF') !== 'LF') },
    ],
  ]);
  const patterns: Rules['patterns'] = [];
  const ignored: Rules['ignored'] = new Map();
  for (const [pattern, { value, source }] of file.section('patterns')) {
    const endings = styles.get(value.toUpperCase());
    if (endings) patterns.push([pattern, endings]);
    else ignored.set(pattern, `ignoring unknown EOL style '${value.toUpperCase()}' from ${source}\n`);
  }
  const styleNames = file
    .items('patterns')
    .map(([pattern, name]): [ByteString, ByteString] => [pattern, name.toUpperCase()]);
  return { patterns, styleNames, ignored, settings: file.items('eol') };
}
