import { formatDate, formatRawDate } from '../../../foundation/base/date-format';
import { trimEnd } from '../../../foundation/base/strings';
import { formatFilePatch } from '../../../foundation/diff/file-patch';
import type { DiffOptions } from '../../../foundation/diff/options';
import type { Formatter } from '../../../languages/template/formatter';
import { DateValue, listOf } from '../../../languages/template/values';
import { patchesBetween } from '../../../repository/changesets/changes';
import type { Context } from '../../../repository/changesets/context';
import { DEFAULT_BRANCH } from '../../../repository/store/changelog';
import { writePatch } from './patches';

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
