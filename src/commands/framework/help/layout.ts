import type { ByteString } from '../../../foundation/base/types';
import { wrap } from '../../../foundation/base/wrap';
import type { Ui } from '../../../foundation/ui/ui';
import { type Option, optionName, type Options } from '../command';

const WIDEST_TERM = 30;

function widthOf({ columns, config }: Ui): number {
  const widest = config.value('ui.textwidth');
  return Math.min(columns - 2, widest > 0 ? widest : Infinity);
}

export function paragraphs(ui: Ui, text: string, indent = '    '): ByteString {
  return text
    .split(/\n\s*\n/)
    .map((paragraph) => `${wrap(paragraph.trim().replace(/\s+/g, ' '), widthOf(ui), ui.encoding, indent, indent)}\n`)
    .join('\n');
}

/** Terms with their meanings beside them, or below where a term is long. */
export function definitions(ui: Ui, rows: (readonly [term: string, meaning: string])[]): ByteString {
  const widestTerm = Math.min(WIDEST_TERM, widthOf(ui) / 2);
  const column = 3 + Math.max(0, ...rows.map(([term]) => term.length).filter((length) => length <= widestTerm));
  const indent = ' '.repeat(column);
  return rows
    .map(([term, meaning]) => {
      const text = wrap(meaning, widthOf(ui), ui.encoding, indent, indent);
      return term.length > widestTerm
        ? ` ${term}\n${text}\n`
        : `${` ${term}`.padEnd(column)}${text.slice(column)}`.trimEnd().concat('\n');
    })
    .join('');
}

export function optionTable(ui: Ui, options: Options): ByteString {
  const term = (key: string, { short, kind, valueName }: Option) =>
    `${short ? `-${short}` : '  '} --${optionName(key)}${valueName ? ` ${valueName}` : ''}${kind === 'list' ? ' [+]' : ''}`;
  return definitions(
    ui,
    Object.entries(options)
      .filter(([, { help }]) => help)
      .map(([key, option]) => [term(key, option), option.help]),
  );
}
