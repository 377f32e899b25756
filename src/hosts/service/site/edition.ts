import { hashOfPiece } from '../../../foundation/vfs/static/piece-names';
import type { SiteIndex } from './format';
import { toJson } from './frames';

/** The index has the hashes of all pieces, so this covers the whole site's data. */
export function editionOf({ overview, tables, facts }: Pick<SiteIndex, 'overview' | 'tables' | 'facts'>): string {
  return hashOfPiece(toJson([{ ...overview, edition: undefined }, tables, facts]));
}
