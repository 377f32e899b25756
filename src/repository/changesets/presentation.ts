/** What every display of a changeset agrees on. */
import { type ByteString, NULL_REV, shortNode } from '../../foundation/base/types';
import { instabilitiesOf, obsoleteRevs } from '../obsolescence/obsolescence';
import type { Context } from './context';
import { workingParentRevs } from '../working-parents';

/** `rev:hash`, with the whole hash when debugging. */
export function changesetId(context: Context): ByteString {
  const { repo, rev } = context;
  if (repo.ui.isDebug) return `${rev}:${context.node}`;
  return `${rev}:${rev === NULL_REV || context.isWorking ? shortNode(context.node) : repo.changelog.index.shortNode(rev)}`;
}

/** A lone parent that is just the revision before goes without saying. */
export function notableParents(context: Context): Context[] {
  const { repo, rev } = context;
  if (repo.ui.isDebug) return [context.p1, context.p2];
  const parents = repo.parents(rev);
  return parents.length > 1 || (parents[0] ?? NULL_REV) < rev - 1 ? context.parents : [];
}

/** The changesets that an unresolved merge is between. The merge layer says which. */
export const conflictingRevs: { of(context: Context): number[] } = { of: () => [] };

export function graphSymbol(context: Context): ByteString {
  const { repo, rev } = context;
  const [first, second] = workingParentRevs(repo);
  if (rev === first || (rev === second && rev !== NULL_REV)) return '@';
  if (conflictingRevs.of(context).includes(rev)) return '%';
  if (obsoleteRevs(repo).has(rev)) return 'x';
  return instabilitiesOf(repo, rev).length ? '*' : context.closesBranch ? '_' : 'o';
}
