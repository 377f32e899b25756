import type { ByteString } from '../../../foundation/base/types';
import { countChanges, formatDiffstat } from '../../../foundation/diff/diffstat';
import { parsePatch } from '../../../foundation/diff/patch-parser';
import { Repository } from '../../../repository/repository';
import { Shelves } from '../../../operations/rewrite/shelve/shelves';

/** Shows shelves. */
const UNITS = { y: 365 * 86_400, m: 30 * 86_400, w: 7 * 86_400, d: 86_400, h: 3600, 'm ': 60, s: 1 };

function shortAge(seconds: number): string {
  const [unit, size] = Object.entries(UNITS).find(([, length]) => seconds >= 2 * length) ?? ['s', 1];
  return `${Math.max(Math.floor(seconds / size), 1)}${unit.trim()} ago`;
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
    const text = shelves.folder.readString(`${name}.patch`);
    const [, summary = '', rest = ''] = /^(?:#[^\n]*\n)*([^\n]*)\n([^]*)/.exec(text) ?? [];
    ui.write(
      ' '.repeat(Math.max(16 - name.length, 0)) +
        ui.label(age, 'shelve.age') +
        ' '.repeat(Math.max(12 - age.length, 0)),
    );
    ui.write(`${ui.isFormatted ? ui.encoding.truncate(summary, width - 28, '...') : summary}\n`);
    if (patch) ui.write(rest);
    const counts = stat
      ? parsePatch(rest).map(({ hunks, binary, newName }) =>
          countChanges({ hunks, binary: binary && '' }, newName!.slice(2)),
        )
      : [];
    if (stat) ui.write(formatDiffstat(counts, width, ui.encoding, (part, labels) => ui.label(part, labels)));
  });
}
