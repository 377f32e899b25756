import { HgError } from '../../../foundation/base/errors';
import { whitespaceFromConfig } from '../../../foundation/diff/configured';
import { isBinary } from '../../../foundation/kernel/texts';
import type { Ui } from '../../../foundation/ui/ui';
import { matchFiles, queryRevs, querySingle } from '../../../languages/revset/query';
import { openFormatter } from '../../../languages/template/formatter';
import { annotate } from '../../../repository/files/annotate';
import { allParents, parentsOfSameName } from '../../../repository/files/file-version';
import { pathShower } from '../../../repository/workdir/path-display';
import { defineCommand, flag, list, text, type Values } from '../../framework/command';
import { patternChoice, patternOptions, templateOption, whitespaceOptions } from '../../framework/common-options';
import { type Column, columnsFor, formatLines, linesForTemplate } from './annotate-columns';

/** The `[annotate]` settings, unless an option says otherwise. */
function chosenWhitespace(ui: Ui, options: Values<typeof whitespaceOptions>) {
  const whitespace = whitespaceFromConfig(ui.config, 'annotate');
  for (const name of Object.keys(whitespaceOptions) as (keyof typeof whitespaceOptions)[])
    whitespace[name] = options[name] ?? whitespace[name];
  return whitespace;
}

export default defineCommand({
  usage: '[-r REV] [-f] [-a] [-u] [-d] [-n] [-c] [-l] FILE...',
  summary: 'show which changeset brought each line of a file',
  help: 'Follows copies and renames. Shows revision numbers, unless other columns are asked for.',
  repository: 'inferred',
  options: {
    rev: text('r', 'REV', 'annotate the files as they were in this changeset'),
    follow: flag('', ''),
    noFollow: flag('', 'stop at copies and renames'),
    text: flag('a', 'treat binary files as text'),
    user: flag('u', 'show the author; in full with -v'),
    file: flag('f', "show the file's name at the time"),
    date: flag('d', 'show the date; only the day with -q'),
    number: flag('n', 'show the revision number'),
    changeset: flag('c', 'show the hash'),
    lineNumber: flag('l', 'show the line number at the time'),
    skip: list('', 'REV', 'credit what these changesets changed to their parents, marked with *'),
    ...whitespaceOptions,
    ...patternOptions,
    ...templateOption,
  },
  async run({ ui, repo, args, options }) {
    if (!args.length) throw new HgError('INPUT', 'at least one filename or pattern is required');
    options.file ||= options.follow;
    options.number ||= !options.user && !options.changeset && !options.date && !options.file;
    if (options.lineNumber && !options.changeset && !options.number)
      throw new HgError('INPUT', 'at least one of -n/-c is required for -l');
    const start = querySingle(repo, options.rev);
    const formatter = await openFormatter(ui, repo, 'annotate', options.template);
    const columns = Object.entries(columnsFor(start, options.changeset))
      .filter(([name, { field }]) => options[name as 'user'] || formatter.wants(field))
      .map(([, column]): Column => column);
    const skipped = queryRevs(repo, options.skip);
    const whitespace = chosenWhitespace(ui, options);

    const paths = start.paths(matchFiles(start, patternChoice(args, options)), (path, reason) => {
      throw new HgError('INPUT', `${path}: ${reason}`);
    });
    for (const path of paths) {
      const file = start.file(path);
      if (!options.text && isBinary(file.data())) {
        formatter.item({ fields: { path } }, () => `${pathShower(repo, true)(path)}: binary file\n`);
        continue;
      }
      const parentsOf = options.noFollow ? parentsOfSameName : allParents;
      const lines = annotate(file, parentsOf, whitespace, (rev) => skipped.has(rev));
      const fields = { path, lines: linesForTemplate(repo, lines, columns) };
      formatter.item({ fields }, () => formatLines(repo, lines, columns));
    }
    formatter.end();
  },
});
