import { WORKING_REV } from '../../../foundation/base/types';
import { matchFiles } from '../../../languages/revset/query';
import { fromCurrentFolder, warnOfBadFiles } from '../../../repository/workdir/path-display';
import { defineCommand } from '../../framework/command';
import { patternChoice, patternOptions } from '../../framework/common-options';

const widthOf = (names: string[]) => names.reduce((width, name) => Math.max(width, name.length), 0);

export default defineCommand({
  usage: '[OPTION]... [FILE]...',
  summary: 'list the files that patterns match',
  help: "Shows each file's path from the root and from the current folder, and `exact` if it was named.",
  repository: 'inferred',
  options: patternOptions,
  run({ ui, repo, args, options }) {
    const working = repo.context(WORKING_REV);
    const matcher = matchFiles(working, patternChoice(args, options));
    const named = new Set(matcher.named);
    const paths = working.paths(matcher, warnOfBadFiles(repo));
    const relative = fromCurrentFolder(repo);
    const pathWidth = widthOf(paths);
    const relativeWidth = widthOf(paths.map(relative));
    for (const path of paths) {
      const rest = named.has(path) ? `${relative(path).padEnd(relativeWidth)}  exact` : relative(path);
      ui.write(`f  ${path.padEnd(pathWidth)}  ${rest}\n`);
    }
  },
});
