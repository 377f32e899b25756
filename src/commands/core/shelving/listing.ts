import type { ByteString } from '../../../foundation/base/types';
import { countChanges, formatDiffstat } from '../../../foundation/diff/diffstat';
import { parsePatch } from '../../../foundation/diff/patch-parser';
import type { Ui } from '../../../foundation/ui/ui';
import { Shelves } from '../../../operations/rewrite/shelve/shelves';
import type { Repository } from '../../../repository/repository';

const DAY = 86_400;
/** Months and minutes share a letter, as in `hg`. */
const AGE_UNITS = [
  ['y', 365 * DAY],
  ['m', 30 * DAY],
  ['w', 7 * DAY],
  ['d', DAY],
  ['h', 3600],
  ['m', 60],
] as const;

const NAME_WIDTH = 16;
const AGE_WIDTH = 12;

/** Uses the largest unit that fits twice. */
function shortAge(seconds: number): string {
  const [letter, length] = AGE_UNITS.find(([, unit]) => seconds >= 2 * unit) ?? ['s', 1];
  return `${Math.max(Math.floor(seconds / length), 1)}${letter} ago`;
}

const paddingAfter = (text: ByteString, width: number) => ' '.repeat(Math.max(width - text.length, 0));

/** A shelf's patch has header lines that start with `#`, the first line of the description, and the rest. */
function parseShelfPatch(text: ByteString): { summary: ByteString; rest: ByteString } {
  const [, summary = '', rest = ''] = /^(?:#[^\n]*\n)*([^\n]*)\n([^]*)/.exec(text) ?? [];
  return { summary, rest };
}

function diffstatOf(ui: Ui, patch: ByteString, width: number): ByteString {
  const counts = parsePatch(patch).map(({ hunks, binary, newName }) =>
    countChanges({ hunks, binary: binary && '' }, newName!.slice('b/'.length)),
  );
  return formatDiffstat(counts, width, ui.encoding, (part, labels) => ui.label(part, labels));
}

export function listShelves(
  repo: Repository,
  names: ByteString[],
  { patch, stat }: { patch?: boolean; stat?: boolean },
): void {
  const { ui } = repo;
  const shelves = new Shelves(repo);
  const width = ui.isPlain() ? 80 : ui.columns;
  const listed = shelves.list().filter(({ name }) => !names.length || names.includes(name));
  listed.forEach(({ name, time }, at) => {
    ui.write(name, at ? 'shelve.name' : 'shelve.newest');
    if (ui.isQuiet) return ui.write('\n');
    const age = `(${shortAge(ui.host.now() - time)})`;
    const { summary, rest } = parseShelfPatch(shelves.folder.readString(`${name}.patch`));
    ui.write(paddingAfter(name, NAME_WIDTH) + ui.label(age, 'shelve.age') + paddingAfter(age, AGE_WIDTH));
    ui.write(`${ui.isFormatted ? ui.encoding.truncate(summary, width - NAME_WIDTH - AGE_WIDTH, '...') : summary}\n`);
    if (patch) ui.write(rest);
    if (stat) ui.write(diffstatOf(ui, rest, width));
  });
}
