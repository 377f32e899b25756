import type { ByteString } from '../../../foundation/base/types';
import { Ui } from '../../../foundation/ui/ui';
import { Slot } from '../../../foundation/ui/wiring';

/** Extensions may give addresses of their own a meaning. */
export const LOCATION_REWRITER = new Slot((_ui: Ui, location: ByteString): ByteString => location);
