import { getOrAdd } from '../../foundation/base/collections';
import { formatDate } from '../../foundation/base/date-format';
import { parseDateRange } from '../../foundation/base/date-parse';
import { decodeUserFile } from '../../foundation/base/encoding';
import { FileError } from '../../foundation/base/errors';
import { emailOf } from '../../foundation/base/people';
import { compare, splitLines, trim } from '../../foundation/base/strings';
import { type ByteString, WORKING_REV } from '../../foundation/base/types';
import { countChanges, totalChanges } from '../../foundation/diff/diffstat';
import type { Matcher } from '../../foundation/match/matcher';
import type { Ui } from '../../foundation/ui/ui';
import { resolveGiven } from '../../foundation/vfs/disk';
import { matchFiles, queryRevs } from '../../languages/revset/query';
import { loadTemplates } from '../../languages/template/formatter';
import { patchesBetween } from '../../repository/changesets/changes';
import type { Context } from '../../repository/changesets/context';
import type { Repository } from '../../repository/repository';
import { defineCommand, flag, list, text, type Values } from '../framework/command';
import { readInputFile } from '../framework/commit-options';
import { patternChoice, patternOptions } from '../framework/common-options';
import { changesetTest, filelogsSuffice, filelogTest } from '../framework/shared/touched-files';

/** Lines of `alias = actual`, from the named file or from `.hgchurn`. */
function readAliases({ ui, root }: Repository, file: ByteString | undefined): Map<ByteString, ByteString> {
  const { vfs, cwd } = ui.host;
  if (file && !vfs.stat(resolveGiven(vfs, cwd, file))) throw new FileError('ENOENT', file);
  const bytes = file ? readInputFile(ui, file) : root.read('.hgchurn');
  const pairs = splitLines(bytes ? decodeUserFile(bytes) : '').flatMap((line) => {
    const [, alias, actual] = (line.includes('=') ? /^(.*)=(.*)$/ : /^\s*(\S.*)\s+(\S+)\s*$/).exec(line) ?? [];
    if (alias === undefined && trim(line)) ui.warn(`skipping malformed alias: ${trim(line)}\n`);
    return alias === undefined ? [] : [[trim(alias), trim(actual!)] as const];
  });
  return new Map(pairs);
}

const OPTIONS = {
  rev: list('r', 'REV', 'only these changesets'),
  date: text('d', 'DATE', 'only changesets in a range of dates'),
  oldtemplate: text('t', 'TEMPLATE', ''),
  template: text('T', 'TEMPLATE', "group by this, in place of the author's address"),
  dateformat: text('f', 'FORMAT', 'group by the date in this format'),
  changesets: flag('c', 'count changesets'),
  sort: flag('s', 'sort by the group, not the count'),
  diffstat: flag('', 'show added and removed lines apart'),
  aliases: text('', 'FILE', 'lines of "alias = actual" that join groups'),
  ...patternOptions,
};

type Options = Values<typeof OPTIONS>;

interface Counts {
  added: number;
  removed: number;
}

/** Returns the function that names a changeset's group. */
async function chooseGrouping(repo: Repository, options: Options): Promise<(context: Context) => ByteString> {
  const { ui } = repo;
  const { dateformat } = options;
  const template = options.oldtemplate || options.template;
  if (dateformat) return ({ date }) => formatDate(date, dateformat);
  if (!template) return ({ user }) => emailOf(user);
  const { templater, main } = (await loadTemplates(ui)).literalTemplate(ui, repo, template);
  let index = 0;
  return (context) => templater.show(main, { context, fields: { index: index++ } });
}

function countLines(context: Context, matcher: Matcher): Counts {
  const patches = patchesBetween(context.p1, context, { context: 0 }, { matcher });
  return totalChanges(Array.from(patches, ([, patch]) => countChanges(patch, '')));
}

async function countByGroup(repo: Repository, args: ByteString[], options: Options): Promise<Map<ByteString, Counts>> {
  const { ui } = repo;
  const aliases = readAliases(repo, options.aliases);
  const matcher = matchFiles(repo.context(WORKING_REV), patternChoice(args, options));
  const isInRange = options.date ? parseDateRange(options.date, ui.host.now()) : () => true;
  const touchesFiles = filelogsSuffice(repo, matcher)
    ? filelogTest(repo, { patterns: args })
    : changesetTest(repo, matcher);
  const groupOf = await chooseGrouping(repo, options);
  const revs = options.rev.length ? queryRevs(repo, options.rev) : repo.revs();
  const groups = new Map<ByteString, Counts>();
  for (const rev of ui.track('analyzing', 'revisions', revs)) {
    const context = repo.context(rev);
    if (!isInRange(context.date.time) || (matcher.kind !== 'all' && !touchesFiles(rev))) continue;
    if (!options.changesets && context.parents.length > 1) {
      ui.note(`revision ${rev} is a merge, ignoring...\n`);
      continue;
    }
    const name = trim(groupOf(context));
    const group = getOrAdd(groups, aliases.get(name) ?? name, () => ({ added: 0, removed: 0 }));
    const { added, removed } = options.changesets ? { added: 1, removed: 0 } : countLines(context, matcher);
    group.added += added;
    group.removed += removed;
  }
  return groups;
}

/** The columns of a line that are neither name, number nor bar. */
const MARGIN = 6;

function writeChart(ui: Ui, groups: ReadonlyMap<ByteString, Counts>, { sort, diffstat }: Options): void {
  const rows = Array.from(groups, ([name, { added, removed }]) => ({ name, added, removed, total: added + removed }));
  rows.sort((left, right) => (sort ? 0 : right.total - left.total) || compare(left.name, right.name));
  const nameWidth = Math.max(...rows.map(({ name }) => name.length));
  const numberWidth = diffstat ? 15 : 6;
  const barWidth = ui.columns - nameWidth - numberWidth - MARGIN;
  const most = Math.max(1, ...rows.map(({ total }) => total));
  const bar = (sign: string, count: number) => sign.repeat(Math.max(0, Math.floor((count * barWidth) / most)));
  for (const { name, added, removed, total } of rows) {
    const padding = ' '.repeat(nameWidth - ui.encoding.width(name));
    const number = diffstat ? `+${added}/-${removed}` : String(total);
    const chart = diffstat
      ? ui.label(bar('+', added), 'diffstat.inserted') + ui.label(bar('-', removed), 'diffstat.deleted')
      : bar('*', total);
    ui.write(`${name}${padding} ${number.padStart(numberWidth)} ${chart}\n`);
  }
}

export default defineCommand({
  usage: '[-d DATE] [-r REV] [--aliases FILE] [FILE]',
  summary: 'chart the changed lines or changesets of each author',
  help: 'A template or a date format groups them by something else. Merges have no lines of their own.',
  repository: 'inferred',
  options: OPTIONS,
  async run({ ui, repo, args, options }) {
    writeChart(ui, await countByGroup(repo, args, options), options);
  },
});
