import { getOrAdd } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import type { ByteString, Rev } from '../../../foundation/base/types';
import { bookmarkRevset } from '../../../languages/revset/bookmark-revset';
import { queryRevs } from '../../../languages/revset/query';
import { openFormatter } from '../../../languages/template/formatter';
import type { Context } from '../../../repository/changesets/context';
import { bookmarksOf } from '../../../repository/names/bookmarks';
import type { Repository } from '../../../repository/repository';
import { atMostOne, defineCommand, flag, list, text } from '../../framework/command';
import { patchOptions, resolveDiffOptions, templateOption } from '../../framework/common-options';
import { exportOne } from '../../framework/display/exported-patch';
import { outputFileName, writeOutputFile } from '../../framework/display/file-names';

function chosenRevs(repo: Repository, specs: ByteString[], bookmark: ByteString | undefined): Rev[] {
  if (!bookmark) return [...queryRevs(repo, specs.length ? specs : ['.'])];
  if (!bookmarksOf(repo).has(bookmark)) throw new HgError('INPUT', `bookmark '${bookmark}' not found`);
  return [...queryRevs(repo, [bookmarkRevset(bookmark)])];
}

/** Changesets whose output files have the same name share that file. Standard output is `undefined`. */
async function groupByOutput(
  repo: Repository,
  revs: Rev[],
  pattern: ByteString | undefined,
): Promise<Map<ByteString | undefined, Context[]>> {
  const details = { total: revs.length, revWidth: Math.max(...revs.map((rev) => String(rev).length)) };
  const byFile = new Map<ByteString | undefined, Context[]>();
  for (const [index, rev] of revs.entries()) {
    const context = repo.context(rev);
    const name = pattern ? await outputFileName(context, pattern, { ...details, number: index + 1 }) : undefined;
    getOrAdd(byFile, name, () => []).push(context);
  }
  return byFile;
}

export default defineCommand({
  usage: '[OPTION]... [-o OUTFILESPEC] [-r] [REV]...',
  summary: 'write changesets as patches that import can read',
  help: `Each patch has the user, date, branch and description. Exports the working directory's parent unless
    revisions are given.

    In the name of an output file, %H and %h are the long and short hash, %R and %r the plain and padded number, %n
    and %N the position in the series and its length, %m the first line of the description, and %b the repository's name.`,
  options: {
    bookmark: text('B', 'BOOKMARK', 'export what leads to just this bookmark'),
    output: text('o', 'FORMAT', 'write to files with this name'),
    switchParent: flag('', 'compare a merge with its second parent'),
    rev: list('r', 'REV', 'the changesets to export'),
    ...patchOptions,
    ...templateOption,
  },
  async run({ ui, repo, args, options }) {
    atMostOne(options, 'rev', 'bookmark');
    const revs = chosenRevs(repo, [...args, ...options.rev], options.bookmark);
    if (!revs.length) throw new HgError('INPUT', 'export requires at least one changeset');
    ui.note(revs.length > 1 ? 'exporting patches:\n' : 'exporting patch:\n');
    const diffOptions = await resolveDiffOptions(ui, options);

    const pattern = options.output === '-' ? undefined : options.output;
    for (const [name, contexts] of await groupByOutput(repo, revs, pattern)) {
      if (name) ui.note(`${name}\n`);
      const parts: ByteString[] = [];
      const collect = name ? (part: ByteString) => parts.push(part) : undefined;
      try {
        const formatter = await openFormatter(ui, repo, 'export', options.template, collect);
        for (const context of contexts) exportOne(formatter, context, diffOptions, !!options.switchParent, !name);
        formatter.end();
      } finally {
        // As in hg, what came before a failure is in the file.
        if (name) writeOutputFile(contexts[0]!, name, parts.join(''));
      }
    }
  },
});
