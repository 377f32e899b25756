import { getOrAdd } from '../../../foundation/base/collections';
import { formatDate, formatRawDate } from '../../../foundation/base/date-format';
import { HgError } from '../../../foundation/base/errors';
import { trimEnd } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import { formatFilePatch } from '../../../foundation/diff/file-patch';
import type { DiffOptions } from '../../../foundation/diff/options';
import { bookmarksOf } from '../../../repository/names/bookmarks';
import { patchesBetween } from '../../../repository/changesets/changes';
import type { Context } from '../../../repository/changesets/context';
import { queryRevs } from '../../../languages/revset/query';
import { DEFAULT_BRANCH } from '../../../repository/store/changelog';
import { type Formatter, openFormatter } from '../../../languages/template/formatter';
import { DateValue, listOf } from '../../../languages/template/values';
import { atMostOne, defineCommand, flag, list, text } from '../../framework/command';
import { patchOptions, resolveDiffOptions, templateOption } from '../../framework/common-options';
import { outputFileName, writeOutputFile } from '../../framework/display/file-names';
import { writePatch } from '../../framework/display/patches';
import { bookmarkRevset } from './selection';

export function exportOne(
  formatter: Formatter,
  context: Context,
  options: DiffOptions,
  switchesParent: boolean,
  isForScreen: boolean,
): void {
  const { repo, user, date, branch, node } = context;
  const parents = switchesParent ? context.parents.toReversed() : context.parents;
  const description = trimEnd(context.description);
  const diff = () =>
    Array.from(patchesBetween(parents[0]!, context, options), ([, patch]) => formatFilePatch(patch)).join('');
  const header = [
    '# HG changeset patch',
    `# User ${user}`,
    `# Date ${formatRawDate(date)}`,
    `#      ${formatDate(date)}`,
    ...(branch === DEFAULT_BRANCH ? [] : [`# Branch ${branch}`]),
    `# Node ID ${node}`,
    ...parents.map((parent) => `# Parent  ${parent.node}`),
  ];
  const realParents = listOf(
    parents.filter(({ rev }) => rev >= 0).map((parent) => parent.node),
    'node',
  );
  const fields = { user, date: new DateValue(date), branch, node, parents: realParents, desc: description, diff };
  formatter.item({ context, fields }, () => {
    const shown = isForScreen ? repo.ui.output.capture(() => writePatch(parents[0]!, context, options)) : diff();
    return `${header.join('\n')}\n${description}\n\n${shown}`;
  });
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
    const specs = [...args, ...options.rev];
    atMostOne({ rev: specs, bookmark: options.bookmark }, 'rev', 'bookmark');
    if (options.bookmark && !bookmarksOf(repo).has(options.bookmark))
      throw new HgError('INPUT', `bookmark '${options.bookmark}' not found`);
    const revs = [
      ...queryRevs(repo, options.bookmark ? [bookmarkRevset(options.bookmark)] : specs.length ? specs : ['.']),
    ];
    if (!revs.length) throw new HgError('INPUT', 'export requires at least one changeset');
    ui.note(revs.length > 1 ? 'exporting patches:\n' : 'exporting patch:\n');
    const diffOptions = await resolveDiffOptions(ui, options);

    const pattern = options.output === '-' ? undefined : options.output;
    const details = { total: revs.length, revWidth: Math.max(...revs.map((rev) => String(rev).length)) };
    const byFile = new Map<ByteString | undefined, Context[]>();
    for (const [index, rev] of revs.entries()) {
      const name = pattern
        ? await outputFileName(repo.context(rev), pattern, { ...details, number: index + 1 })
        : undefined;
      getOrAdd(byFile, name, () => []).push(repo.context(rev));
    }
    for (const [name, contexts] of byFile) {
      let content = '';
      if (name) ui.note(`${name}\n`);
      const formatter = await openFormatter(
        ui,
        repo,
        'export',
        options.template,
        name ? (part) => (content += part) : undefined,
      );
      for (const context of contexts) exportOne(formatter, context, diffOptions, !!options.switchParent, !name);
      formatter.end();
      if (name) writeOutputFile(contexts[0]!, name, content);
    }
  },
});
