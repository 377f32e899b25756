/** The settings for `archive`. */
import { string } from './definition';

export const ARCHIVE_SETTINGS = {
  'experimental.archivemetatemplate': string('', 'A template for .hg_archival.txt. It also has {root} and {dirty}.'),
};
