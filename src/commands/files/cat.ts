import { toByteString } from '../../base/bytes';
import { matchFiles, querySingle } from '../../revset/query';
import { openFormatter } from '../../template/formatter';
import { decodeForWorkingFolder } from '../../workdir/filters';
import { defineCommand, flag, text } from '../command';
import { patternChoice, patternOptions, templateOption } from '../common-options';
import { expandFileName, writeOutputFile } from '../display/file-names';
import { warnOfBadFiles } from '../../workdir/path-display';
import { byKey } from '../../base/collections';
import { pathBelow } from '../../base/paths';
import type { RepoPath } from '../../base/types';
import { filesWhere, type Matcher } from '../../match/matcher';
import { checkPathText } from '../../match/repo-path';
import type { Context } from '../../repo/context';
import type { FileVersion } from '../../repo/file-version';
import { resolveSymbol } from '../../repo/names';
import type { BadFileHandler } from '../../repo/status';
import { subrepoStates } from '../../repo/subrepo-state';
import { openOtherRepository } from '../dispatch/environment';

/** The matching files, then those of each subrepository that is present, at its pinned revision. */
async function* matchingFiles(
  context: Context,
  matcher: Matcher,
  onBadFile: BadFileHandler,
): AsyncGenerator<[RepoPath, FileVersion]> {
  const { root, ui } = context.repo;
  const subrepos = [...subrepoStates(context)].filter(([folder]) => root.hasFolder(`${folder}/.hg`)).sort(byKey);
  const isInSubrepo = (path: RepoPath) => subrepos.some(([folder]) => pathBelow(folder, path) !== undefined);
  for (const path of context.paths(matcher, (bad, reason) => isInSubrepo(bad) || onBadFile(bad, reason)))
    yield [path, context.file(path)];
  for (const [folder, node] of subrepos.filter(([one]) => matcher.mayMatchBelow(one))) {
    checkPathText(folder);
    const subrepo = await openOtherRepository(ui, root.join(folder));
    const inner = {
      ...filesWhere((path) => matcher.matches(`${folder}/${path}`)),
      named: matcher.named.flatMap((path) => pathBelow(folder, path) || []),
    };
    for await (const [path, file] of matchingFiles(
      subrepo.context(resolveSymbol(subrepo, node)),
      inner,
      (bad, reason) => onBadFile(`${folder}/${bad}`, reason),
    )) {
      yield [`${folder}/${path}`, file];
    }
  }
}

export default defineCommand({
  usage: '[OPTION]... FILE...',
  summary: 'print files as they were in a changeset',
  help: `Uses the working directory's parent unless a revision is given. Exits with 1 if no file matches.

    In the name of an output file, %s is the file's name, %d its folder and %p its path, beside what export offers.`,
  repository: 'inferred',
  argumentCount: [1, Infinity],
  options: {
    output: text('o', 'FORMAT', 'write to files with this name'),
    rev: text('r', 'REV', 'the changeset to read from'),
    decode: flag('', 'apply the [decode] filters'),
    ...patternOptions,
    ...templateOption,
  },
  async run({ ui, repo, args, options }) {
    const context = querySingle(repo, options.rev);
    const pattern = options.output === '-' ? undefined : options.output;
    const shared = pattern ? undefined : await openFormatter(ui, repo, 'cat', options.template);
    let count = 0;
    for await (const [path, file] of matchingFiles(
      context,
      matchFiles(context, patternChoice(args, options)),
      warnOfBadFiles(repo),
    )) {
      count++;
      const stored = file.data();
      const data = options.decode ? decodeForWorkingFolder(repo, path, stored) : stored;
      let content = '';
      const formatter = shared ?? (await openFormatter(ui, repo, 'cat', options.template, (part) => (content += part)));
      if (!formatter.isPlain) formatter.item({ context, fields: { path, data: () => toByteString(data) } }, () => '');
      else if (shared) ui.writeBytes(data);
      if (!pattern) continue;
      formatter.end();
      writeOutputFile(context, await expandFileName(context, pattern, { path }), formatter.isPlain ? data : content);
    }
    shared?.end();
    return count ? 0 : 1;
  },
});
