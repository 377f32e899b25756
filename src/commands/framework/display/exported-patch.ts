import { formatDate, formatRawDate } from '../../../foundation/base/date-format';
import { trimEnd } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import { formatFilePatch } from '../../../foundation/diff/file-patch';
import type { DiffOptions } from '../../../foundation/diff/options';
import type { Formatter } from '../../../languages/template/formatter';
import { DateValue, listOf } from '../../../languages/template/values';
import { patchesBetween } from '../../../repository/changesets/changes';
import type { Context } from '../../../repository/changesets/context';
import { DEFAULT_BRANCH } from '../../../repository/store/changelog';
import { writePatch } from './patches';

/** What stands above the diff. `extraLines` end the header. */
function preamble(context: Context, parents: Context[], extraLines: ByteString[] = []): ByteString {
  const { user, date, branch, node, description } = context;
  const header = [
    '# HG changeset patch',
    `# User ${user}`,
    `# Date ${formatRawDate(date)}`,
    `#      ${formatDate(date)}`,
    ...(branch === DEFAULT_BRANCH ? [] : [`# Branch ${branch}`]),
    `# Node ID ${node}`,
    ...parents.map((parent) => `# Parent  ${parent.node}`),
    ...extraLines,
  ];
  return `${header.join('\n')}\n${trimEnd(description)}\n\n`;
}

export function diffText(base: Context, target: Context, options: DiffOptions): ByteString {
  return Array.from(patchesBetween(base, target, options), ([, patch]) => formatFilePatch(patch)).join('');
}

export function exportedText(context: Context, options: DiffOptions, extraLines: ByteString[]): ByteString {
  return preamble(context, context.parents, extraLines) + diffText(context.p1, context, options);
}

export function exportOne(
  formatter: Formatter,
  context: Context,
  options: DiffOptions,
  switchesParent: boolean,
  isForScreen: boolean,
): void {
  const { repo, user, date, branch, node } = context;
  const parents = switchesParent ? context.parents.toReversed() : context.parents;
  const diff = () => diffText(parents[0]!, context, options);
  const realParents = listOf(
    parents.filter(({ rev }) => rev >= 0).map((parent) => parent.node),
    'node',
  );
  const desc = trimEnd(context.description);
  const fields = { user, date: new DateValue(date), branch, node, parents: realParents, desc, diff };
  formatter.item({ context, fields }, () => {
    const shown = isForScreen ? repo.ui.output.capture(() => writePatch(parents[0]!, context, options)) : diff();
    return preamble(context, parents) + shown;
  });
}
