import { parseBoolean, words } from '../base/strings';
import type { ByteString } from '../base/types';
import { Slot } from './wiring';
import type { Config } from '../config/config';
import { parseList } from '../config/settings/definition';
import type { Host } from './host';

const COLORS = ['black', 'red', 'green', 'yellow', 'blue', 'magenta', 'cyan', 'white'];
const EFFECTS = new Map<string, number>([
  ...Object.entries({ none: 0, bold: 1, dim: 2, italic: 3, underline: 4, inverse: 7 }),
  ...COLORS.map((color, index) => [color, 30 + index] as const),
  ...COLORS.map((color, index) => [`${color.replace('magenta', 'purple')}_background`, 40 + index] as const),
]);

const LABELS_BY_STYLE = {
  red: 'diff.deleted diff.deleted.unchanged diffstat.deleted ui.error ui.addremove.removed',
  'red bold': 'diff.file_a grep.match grep.deleted status.removed resolve.unresolved',
  'red bold underline': 'diff.deleted.changed',
  green:
    'diff.inserted diff.inserted.unchanged tags.normal diffstat.inserted grep.linenumber branches.current bookmarks.active ui.addremove.added',
  'green bold': 'diff.file_b grep.inserted status.added resolve.resolved shelve.newest',
  'green bold underline': 'diff.inserted.changed',
  yellow: 'log.changeset ui.prompt',
  blue: 'grep.rev',
  'blue bold': 'status.modified shelve.name',
  magenta: 'diff.hunk grep.filename grep.user grep.date',
  'magenta bold underline': 'status.unknown',
  cyan: 'grep.sep shelve.age',
  'cyan bold': 'diff.extended',
  'cyan bold underline': 'status.deleted',
  white: 'diff.changed',
  bold: 'diff.diffline',
  'black bold': 'branches.closed tags.local status.ignored',
  'bold red_background': 'diff.trailingwhitespace',
  none: 'branches.active branches.inactive status.clean status.copied',
};

/** The usual looks of the extensions' labels. */
export const ADDED_STYLES = new Slot<[label: string, style: string][]>([]);

/** Gives text the look that its labels, separated by spaces, ask for. */
export type Painter = (text: ByteString, labels: string) => ByteString;

function showLabels(text: ByteString, labels: string): ByteString {
  if (!text || !labels) return text;
  return text.endsWith('\n') ? `[${labels}|${text.slice(0, -1)}]\n` : `[${labels}|${text}]`;
}

function ansiPainter(config: Config, warn: (message: ByteString) => void, host: Host): Painter {
  const mark = host.colorMark ?? '';
  const styles = new Map(ADDED_STYLES.of(host));
  for (const [style, labels] of Object.entries(LABELS_BY_STYLE))
    for (const label of words(labels)) styles.set(label, style);

  for (const [label, value] of config.items('color')) {
    if (!label.includes('.') || /^(color|terminfo)\./.test(label)) continue;
    const effects = parseList(value);
    for (const effect of effects.filter((name) => !EFFECTS.has(name))) {
      warn(`ignoring unknown color/effect '${effect}' (configured in color.${label})\n`);
    }
    if (effects.length) styles.set(label, effects.filter((name) => EFFECTS.has(name)).join(' '));
  }
  return (text, labels) => {
    const effects = words(labels).flatMap((label) => words(styles.get(label) || (EFFECTS.has(label) ? label : '')));
    if (!effects.length) return text;
    const start = `\x1b[${mark}0;${effects.map((effect) => EFFECTS.get(effect)).join(';')}m`;
    const stop = `\x1b[${mark}0m`;
    // Painted text inside the line ends its own effects, so the outer ones start again after it.
    const paint = (line: ByteString) =>
      line
        .split(stop)
        .map((part) => part && start + part + stop)
        .join('');
    return text.split('\n').map(paint).join('\n');
  };
}

/** Undefined where output has no colour. */
export function choosePainter(
  config: Config,
  isTerminal: boolean,
  isPlain: boolean,
  warn: (message: ByteString) => void,
  host: Host,
): Painter | undefined {
  const choice = config.value('ui.color');
  const isExplicit = config.section('ui').get('color')?.source === '--color';
  if (isPlain) return undefined;
  if (choice === 'debug') return showLabels;
  const wanted = choice === 'auto' ? undefined : parseBoolean(choice);
  const isForced = wanted && (isExplicit || choice === 'always');
  if (wanted === false || !(isForced || isTerminal)) return undefined;
  const mode = config.value('color.mode');
  if (mode === 'debug') return showLabels;
  return ['auto', 'ansi', 'terminfo'].includes(mode) ? ansiPainter(config, warn, host) : undefined;
}
