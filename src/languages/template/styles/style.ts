/** A built-in style is code. It has names for its parts only so that a user's map file can replace or reuse them. */
import type { ByteString } from '../../../foundation/base/types';
import type { Context } from '../../../repository/changesets/context';
import type { Scope } from '../scope';

export interface Renderer {
  readonly render: (scope: Scope) => ByteString;
}

export type Style = Readonly<Record<string, Renderer>>;

/** Outside a changeset it shows nothing, as keywords do. */
export function fromChangeset(show: (context: Context, scope: Scope) => ByteString): Renderer {
  return { render: (scope) => (scope.context ? show(scope.context, scope) : '') };
}
