import type { ByteString } from '../../../foundation/base/types';
import type { Context } from '../../../repository/changesets/context';
import { changesetId } from '../../../repository/changesets/presentation';

/** The padding after a name in a column of some width, then its changeset as `rev:hash`. */
export function alignedId(name: ByteString, width: number, context: Context, revWidth = 5): ByteString {
  const padding = ' '.repeat(Math.max(width - context.repo.ui.encoding.width(name), 0));
  return `${padding} ${' '.repeat(Math.max(revWidth - String(context.rev).length, 0))}${changesetId(context)}`;
}
