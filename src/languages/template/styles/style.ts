/** A built-in style is code. It has names for its parts only so that a user's map file can replace or reuse them. */
import type { ByteString } from '../../../foundation/base/types';
import type { Scope } from '../scope';
import { Shown } from './shown';

export interface Renderer {
  readonly render: (scope: Scope) => ByteString;
}

export type Style = Readonly<Record<string, Renderer>>;

export const fixedText = (text: ByteString): Renderer => ({ render: () => text });

interface Enclosure {
  opening?: ByteString;
  separator: ByteString;
  closing?: ByteString;
  /** For each member but the last, with its separator. */
  label?: string;
}

/** The parts that show a list keyword's members in a row. `lists.ts` explains their names. */
export function enclosedList(
  name: string,
  plural: string,
  { opening = '', separator, closing = '', label = '' }: Enclosure,
): Style {
  return {
    [`start_${plural}`]: fixedText(opening),
    [name]: { render: (scope) => scope.ui.label(scope.textOf(name) + separator, label) },
    [`last_${name}`]: { render: (scope) => scope.textOf(name) + closing },
  };
}

/** Outside a changeset it shows nothing, as keywords do. */
export function fromChangeset(show: (shown: Shown, scope: Scope) => ByteString): Renderer {
  return { render: (scope) => (scope.context ? show(new Shown(scope.context, scope), scope) : '') };
}
