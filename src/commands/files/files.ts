import { WORKING_REV } from '../../base/types';
import { matchFiles, querySingle } from '../../revset/query';
import { openFormatter } from '../../template/formatter';
import { defineCommand, text } from '../command';
import {
  patternChoice,
  patternOptions,
  print0Option,
  refuseSubrepos,
  subreposOption,
  templateOption,
} from '../common-options';
import { pathShower } from '../../workdir/path-display';

export default defineCommand({
  usage: '[OPTION]... [FILE]...',
  summary: 'list tracked files',
  help: 'With -v, shows sizes and flags too. Exits with 1 if no file matches.',
  options: {
    rev: text('r', 'REV', "list this changeset's files"),
    ...print0Option,
    ...patternOptions,
    ...templateOption,
    ...subreposOption,
  },
  async run({ ui, repo, args, options }) {
    const context = querySingle(repo, options.rev, WORKING_REV);
    refuseSubrepos(context, options);
    const formatter = await openFormatter(ui, repo, 'files', options.template);
    const show = pathShower(repo, true);
    const paths = context.paths(matchFiles(context, patternChoice(args, options)));
    const showsDetails = ui.isVerbose || formatter.wants('size') || formatter.wants('flags');
    for (const path of paths) {
      const details = showsDetails ? { size: context.file(path).size, flags: context.flags(path) } : undefined;
      const prefix = details ? `${String(details.size).padStart(10)} ${details.flags.padEnd(1)} ` : '';
      formatter.item(
        { context, fields: { path, ...details } },
        () => prefix + show(path) + (options.print0 ? '\0' : '\n'),
      );
    }
    formatter.end();
    return paths.length ? 0 : 1;
  },
});
