/** The styles that `-T` and `--style` can name. */
import { HgError } from '../../../foundation/base/errors';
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

const FILE_PREFIX = 'map-cmdline.';

export const STYLE_NAMES = [...STYLES.keys()];

export const listStyles = () => `available styles: ${STYLE_NAMES.join(', ')}`;

export function styleNotFound(name: ByteString): HgError {
  return new HgError('ABORT', `style '${name}' not found`, listStyles());
}

export const findStyle = (name: ByteString) => STYLES.get(name);

/** A map file includes a style by the name of the file that `hg` keeps it in, `map-cmdline.NAME`. */
export function findStyleFile(name: ByteString): Style | undefined {
  return name.startsWith(FILE_PREFIX) ? findStyle(name.slice(FILE_PREFIX.length)) : undefined;
}
