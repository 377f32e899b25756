/** What every display of a changeset agrees on. */
import { type ByteString, NULL_REV, shortNode } from '../../foundation/base/types';
import { derived } from '../derived';
import { instabilitiesOf, obsoleteRevs } from '../obsolescence/obsolescence';
import { mergeStateOf } from '../workdir/merge-state';
import { workingParentRevs } from '../working-parents';
import type { Context } from './context';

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

/** The two changesets that a merge with unresolved files is between. */
const conflictingRevs = derived((repo) => {
  const { local, other, unresolved } = mergeStateOf(repo);
  return unresolved.length ? [local!, other!].flatMap((node) => repo.findRev(node) ?? []) : [];
});

export function graphSymbol(context: Context): ByteString {
  const { repo, rev } = context;
  const [first, second] = workingParentRevs(repo);
  if (rev === first || (rev === second && rev !== NULL_REV)) return '@';
  if (conflictingRevs(repo).includes(rev)) return '%';
  if (obsoleteRevs(repo).has(rev)) return 'x';
  return instabilitiesOf(repo, rev).length ? '*' : context.closesBranch ? '_' : 'o';
}
