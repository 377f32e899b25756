/** The styles that `-T` and `--style` can name. */
import type { ByteString } from '../../../foundation/base/types';
import { CHANGELOG_STYLE } from './changelog';
import { COMPACT_STYLE } from './compact';
import type { Style } from './style';
import { BISECT_STYLE, DEFAULT_STYLE, PHASES_STYLE, STATUS_STYLE } from './titled-lines';
import { XML_STYLE } from './xml';

const STYLES = new Map<ByteString, Style>([
  ['bisect', BISECT_STYLE],
  ['changelog', CHANGELOG_STYLE],
  ['compact', COMPACT_STYLE],
  ['default', DEFAULT_STYLE],
  ['phases', PHASES_STYLE],
  // Its own parts are for the show extension. For changesets it is the default.
  ['show', DEFAULT_STYLE],
  ['status', STATUS_STYLE],
  ['xml', XML_STYLE],
]);

export const STYLE_NAMES = [...STYLES.keys()];

/** A style also goes by the name of the file that `hg` keeps it in, `map-cmdline.NAME`. */
export function findStyle(name: ByteString): Style | undefined {
  return STYLES.get(name.replace(/^map-cmdline\./, ''));
}
