import type { SettingTable } from '../../foundation/config/settings/definition';
import { SETTINGS } from '../../foundation/config/settings/table';
import type { Host } from '../../foundation/ui/host';
import { Slot } from '../../foundation/ui/wiring';

/** Loads the settings of the extensions, which only help and `hg config` need as a whole. */
export const ADDED_SETTINGS = new Slot<() => Promise<SettingTable>>(() => Promise.resolve({}));

export async function allSettings(host: Pick<Host, 'wiring'>): Promise<SettingTable> {
  return { ...SETTINGS, ...(await ADDED_SETTINGS.of(host)()) };
}
