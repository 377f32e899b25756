import { escapeBytes } from '../../foundation/base/strings';
import { type ByteString, shortNode } from '../../foundation/base/types';
import type { Ui } from '../../foundation/ui/ui';

/** The members of some lists have a look of their own. It goes by their name, unless a template has that name. */
export function usualLook(name: string, textOf: (name: string) => ByteString, ui: Ui): ByteString | undefined {
  switch (name) {
    case 'parent':
      return `${textOf('rev')}:${ui.isDebug ? textOf('node') : shortNode(textOf('node'))} `;
    case 'file_copy':
      return `${textOf('name')} (${textOf('source')})`;
    case 'envvar':
      return `${textOf('key')}=${textOf('value')}`;
    case 'extra':
      return `${textOf('key')}=${escapeBytes(textOf('value'))}`;
    default:
      return undefined;
  }
}
