import { formatShortDate } from '../../../foundation/base/date-format';
import { splitLines } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import { countChanges, formatDiffstat } from '../../../foundation/diff/diffstat';
import { paintFilePatch } from '../../../foundation/diff/paint';
import { parsePatch } from '../../../foundation/diff/patch-parser';
import type { Ui } from '../../../foundation/ui/ui';
import type { Repository } from '../../../repository/repository';
import { exportedPatch } from './save-shelf';
import { Shelves } from './shelves';

const DAY = 86_400;
const YEAR = 365 * DAY;
const AGE_UNITS = [
  ['Y', YEAR],
  ['M', 30 * DAY],
  ['W', 7 * DAY],
  ['d', DAY],
  ['h', 3600],
  ['m', 60],
] as const;

/** One file's header, and its hunks or binary content. */
const FILE_PATCH = /^(diff --git .*\n(?:(?!@@ |GIT binary|diff --git ).*\n)*)((?:(?!diff --git )[^\n]*\n)*)/gm;

const NAME_WIDTH = 16;
const AGE_WIDTH = 12;

/** Uses the largest unit that fits twice. */
function shortAge(time: number, now: number): string {
  const seconds = Math.abs(now - time);
  if (time > now + 30 * YEAR) return 'in the distant future';
  if (time < now - 2 * YEAR) return formatShortDate({ time: Math.floor(time), offset: 0 });
  const [letter, length] = AGE_UNITS.find(([, unit]) => seconds >= 2 * unit) ?? ['s', 1];
  return `${Math.max(Math.floor(seconds / length), 1)}${letter} ${Math.floor(time) > now ? 'from now' : 'ago'}`;
}

const paddingAfter = (text: ByteString, width: number) => ' '.repeat(Math.max(width - text.length, 0));

/** A shelf's patch has header lines that start with `#`, the first line of the description, and the rest. */
function parseShelfPatch(text: ByteString): { summary: ByteString; rest: ByteString } {
  const [, summary = '', rest = ''] = /^(?:#[^\n]*\n)*([^\n]*)\n([^]*)/.exec(text) ?? [];
  return { summary, rest };
}

function diffstatOf(ui: Ui, patch: ByteString, width: number): ByteString {
  // `hg` keeps the line end of both names of a rename.
  const counts = parsePatch(patch).map(({ hunks, binary, operation, oldName, newName }) => {
    const name = newName!.slice('b/'.length);
    const shown = operation === 'rename' ? `${oldName!.slice('a/'.length)}\n => ${name}\n` : name;
    return countChanges({ hunks, binary: binary && '' }, shown);
  });
  return formatDiffstat(counts, width, ui.encoding, (part, labels) => ui.label(part, labels));
}

function paintPatch({ painter }: Ui, patch: ByteString): ByteString {
  if (!painter) return patch;
  return patch.replace(FILE_PATCH, (text, header: ByteString, body: ByteString) => {
    const binary = body.startsWith('@') ? '' : body;
    return paintFilePatch({ header: splitLines(header), binary, hunks: parsePatch(text)[0]?.hunks ?? [] }, painter);
  });
}

async function patchOf(repo: Repository, name: ByteString): Promise<ByteString> {
  const shelves = new Shelves(repo);
  const rev = shelves.folder.has(`${name}.patch`) ? undefined : shelves.findRev(name);
  return rev === undefined ? shelves.folder.readString(`${name}.patch`) : exportedPatch(repo.unfiltered.context(rev));
}

export async function listShelves(
  repo: Repository,
  names: ByteString[],
  { patch, stat }: { patch?: boolean; stat?: boolean },
): Promise<void> {
  const { ui } = repo;
  const shelves = new Shelves(repo);
  const width = ui.isPlain() ? 80 : ui.columns;
  const listed = shelves.list().filter(({ name }) => !names.length || names.includes(name));
  for (const [at, { name, time }] of listed.entries()) {
    ui.write(name, at ? 'shelve.name' : 'shelve.newest');
    if (ui.isQuiet) {
      ui.write('\n');
      continue;
    }
    const age = `(${shortAge(time, ui.host.now())})`;
    const { summary, rest } = parseShelfPatch(await patchOf(repo, name));
    ui.write(paddingAfter(name, NAME_WIDTH) + ui.label(age, 'shelve.age') + paddingAfter(age, AGE_WIDTH));
    ui.write(`${ui.isFormatted ? ui.encoding.truncate(summary, width - NAME_WIDTH - AGE_WIDTH, '...') : summary}\n`);
    if (patch) ui.write(paintPatch(ui, rest));
    if (stat) ui.write(diffstatOf(ui, rest, width));
  }
}
