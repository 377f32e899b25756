import { WORKING_REV } from '../../../foundation/base/types';
import { matchFiles, querySingle } from '../../../languages/revset/query';
import { dirstateOf } from '../../../repository/dirstate/dirstate';
import { defineCommand, flag, text } from '../../framework/command';
import { patternChoice, patternOptions, print0Option } from '../../framework/common-options';
import { pathShower } from '../../../repository/workdir/path-display';

export default defineCommand({
  usage: '[OPTION]... [PATTERN]...',
  summary: 'find tracked files by name, in any folder',
  help: 'A plain pattern is a glob that may match at any depth. Exits with 1 if no file matches.',
  options: {
    rev: text('r', 'REV', "search this changeset's files"),
    ...print0Option,
    fullpath: flag('f', 'show absolute paths'),
    ...patternOptions,
  },
  run({ ui, repo, args, options }) {
    const context = querySingle(repo, options.rev, WORKING_REV);
    const matcher = matchFiles(context, { ...patternChoice(args, options), defaultKind: 'relglob' });
    // Unlike `files`, this lists files that are marked as removed too.
    const paths = context.isWorking
      ? [...dirstateOf(repo).entries.keys()].filter((path) => matcher.matches(path)).sort()
      : context.paths(matcher);
    const show = pathShower(repo, args.length > 0);
    for (const path of paths)
      ui.write((options.fullpath ? repo.root.join(path) : show(path)) + (options.print0 ? '\0' : '\n'));
    return paths.length ? 0 : 1;
  },
});
