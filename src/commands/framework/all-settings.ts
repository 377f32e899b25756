import { Slot } from '../../foundation/ui/wiring';
import type { SettingTable } from '../../foundation/config/settings/definition';
import { SETTINGS } from '../../foundation/config/settings/table';

/** The core's settings and the extensions', for help and for `hg config`. */
export const ALL_SETTINGS = new Slot<SettingTable>(SETTINGS);
