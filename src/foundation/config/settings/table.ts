/** The settings that the core reads. `Config.value` takes its types and defaults from here, and help and the docs their text. */
import { ARCHIVE_SETTINGS } from './archives';
import { CHANGE_SETTINGS } from './changes';
import { CHOOSING_SETTINGS } from './choosing';
import { INTERFACE_SETTINGS } from './interface';
import { STORAGE_SETTINGS } from './storage';

export const SETTINGS = {
  ...INTERFACE_SETTINGS,
  ...CHANGE_SETTINGS,
  ...CHOOSING_SETTINGS,
  ...ARCHIVE_SETTINGS,
  ...STORAGE_SETTINGS,
};

export type Settings = typeof SETTINGS;
