import { getOrAdd } from '../../foundation/base/collections';
import { formatDate } from '../../foundation/base/date-format';
import { parseDateRange } from '../../foundation/base/date-parse';
import { decodeUserFile } from '../../foundation/base/encoding';
import { compare, splitLines, trim } from '../../foundation/base/strings';
import { type ByteString, WORKING_REV } from '../../foundation/base/types';
import { readInputFile } from '../framework/commit-options';
import { defineCommand, flag, list, text } from '../framework/command';
import { patternChoice, patternOptions } from '../framework/common-options';
import { countChanges, totalChanges } from '../../foundation/diff/diffstat';
import { patchesBetween } from '../../repository/changesets/changes';
import type { Repository } from '../../repository/repository';
import { matchFiles, queryRevs } from '../../languages/revset/query';
import { loadTemplates } from '../../languages/template/formatter';

/** Lines of `alias = actual`, from the named file or from `.hgchurn`. */
function readAliases({ ui, root }: Repository, file: ByteString | undefined): Map<ByteString, ByteString> {
  const bytes = file ? readInputFile(ui, file) : root.read('.hgchurn');
  const pairs = splitLines(bytes ? decodeUserFile(bytes) : '').flatMap((line) => {
    const [, alias, actual] = (line.includes('=') ? /^(.*)=(.*)$/ : /^\s*(\S.*)\s+(\S+)\s*$/).exec(line) ?? [];
    if (alias === undefined && trim(line)) ui.warn(`skipping malformed alias: ${trim(line)}\n`);
    return alias === undefined ? [] : [[trim(alias), trim(actual!)] as const];
  });
  return new Map(pairs);
}

export default defineCommand({
  usage: '[-d DATE] [-r REV] [--aliases FILE] [FILE]',
  summary: 'chart the changed lines or changesets of each author',
  help: 'A template or a date format groups them by something else. Merges have no lines of their own.',
  repository: 'inferred',
  options: {
    rev: list('r', 'REV', 'only these changesets'),
    date: text('d', 'DATE', 'only changesets in a range of dates'),
    oldtemplate: text('t', 'TEMPLATE', ''),
    template: text('T', 'TEMPLATE', 'group by this; {author|email} unless given'),
    dateformat: text('f', 'FORMAT', 'group by the date in this format'),
    changesets: flag('c', 'count changesets'),
    sort: flag('s', 'sort by the group, not the count'),
    diffstat: flag('', 'show added and removed lines apart'),
    aliases: text('', 'FILE', 'lines of "alias = actual" that join groups'),
    ...patternOptions,
  },
  async run({ ui, repo, args, options }) {
    const aliases = readAliases(repo, options.aliases);
    const matcher = matchFiles(repo.context(WORKING_REV), patternChoice(args, options));
    const isInRange = options.date ? parseDateRange(options.date, ui.host.now()) : () => true;
    const { templater, main } = (await loadTemplates(ui)).literalTemplate(
      ui,
      repo,
      options.oldtemplate || options.template || '{author|email}',
    );
    const groups = new Map<ByteString, { added: number; removed: number }>();
    for (const rev of ui.track(
      'analyzing',
      'revisions',
      options.rev.length ? queryRevs(repo, options.rev) : repo.revs(),
    )) {
      const context = repo.context(rev);
      if (
        !isInRange(context.date.time) ||
        (matcher.kind !== 'all' && !context.changedFiles.some((path) => matcher.matches(path)))
      )
        continue;
      if (!options.changesets && context.parents.length > 1) {
        ui.note(`revision ${rev} is a merge, ignoring...\n`);
        continue;
      }
      const key = trim(
        options.dateformat ? formatDate(context.date, options.dateformat) : templater.show(main, { context }),
      );
      const lines = () =>
        totalChanges(
          Array.from(patchesBetween(context.p1, context, { context: 0 }, { matcher }), ([, patch]) =>
            countChanges(patch, ''),
          ),
        );
      const [group, { added, removed }] = [
        getOrAdd(groups, aliases.get(key) ?? key, () => ({ added: 0, removed: 0 })),
        options.changesets ? { added: 1, removed: 0 } : lines(),
      ];
      group.added += added;
      group.removed += removed;
    }

    const rows = Array.from(groups, ([name, { added, removed }]) => ({ name, added, removed, total: added + removed }));
    rows.sort((left, right) => (options.sort ? 0 : right.total - left.total) || compare(left.name, right.name));
    const [nameWidth, most] = [
      Math.max(...rows.map(({ name }) => name.length)),
      Math.max(1, ...rows.map(({ total }) => total)),
    ];
    const numberWidth = options.diffstat ? 15 : 6;
    const bar = (sign: string, count: number) =>
      sign.repeat(Math.max(0, Math.floor((count * (ui.columns - nameWidth - numberWidth - 6)) / most)));
    for (const { name, added, removed, total } of rows) {
      const chart = options.diffstat
        ? ui.label(bar('+', added), 'diffstat.inserted') + ui.label(bar('-', removed), 'diffstat.deleted')
        : bar('*', total);
      ui.write(
        `${name}${' '.repeat(nameWidth - ui.encoding.width(name))} ${(options.diffstat ? `+${added}/-${removed}` : String(total)).padStart(numberWidth)} ${chart}\n`,
      );
    }
  },
});
