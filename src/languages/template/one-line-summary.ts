import { firstLine, trim } from '../../foundation/base/strings';
import { type ByteString, shortNode } from '../../foundation/base/types';
import type { Ui } from '../../foundation/ui/ui';
import type { Context } from '../../repository/changesets/context';
import { namespaces } from '../../repository/names/names';

/** A changeset's number and hash, its names other than the branch, and its first line in quotes. */
export function usualSummary(ui: Ui, context: Context): ByteString {
  const { repo, rev } = context;
  const paint = (text: ByteString, part: string) => ui.label(text, `oneline-summary.${part}`);
  const parts = [paint(`${rev}:${shortNode(context.node)}`, 'changeset')];
  for (const [kind, namespace] of namespaces) {
    if (kind !== 'branches') parts.push(...namespace.namesAt(repo, rev).map((name) => paint(name, kind)));
  }
  parts.push(`"${paint(firstLine(trim(context.description)), 'desc')}"`);
  return parts.join(' ');
}
