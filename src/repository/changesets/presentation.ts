/** The parts that the log, templates and the graph all show in the same way. */
import { type ByteString, NULL_REV, shortNode, WORKING_REV } from '../../foundation/base/types';
import { derived } from '../derived';
import { instabilitiesOf, obsoleteRevs } from '../obsolescence/obsolescence';
import { mergeStateOf } from '../workdir/merge-state';
import { workingParentRevs } from '../working-parents';
import type { Context } from './context';

/** `rev:hash`, with the whole hash when debugging. */
export function changesetId(context: Context): ByteString {
  const { repo, rev } = context;
  if (repo.ui.isDebug) return `${rev}:${context.node}`;
  if (rev === NULL_REV || context.isWorking) return `${rev}:${shortNode(context.node)}`;
  return `${rev}:${repo.changelog.index.shortNode(rev)}`;
}

/** `hg log` omits the parent line when the only parent is the previous revision. */
export function notableParents(context: Context): Context[] {
  const { repo, rev } = context;
  if (repo.ui.isDebug) return [context.p1, context.p2];
  const parents = repo.parents(rev);
  return parents.length > 1 || (parents[0] ?? NULL_REV) < rev - 1 ? context.parents : [];
}

/** What a changeset's own patch starts from. For the null revision, `hg` takes the working directory's parent. */
export function comparedWith(context: Context): Context {
  return (context.rev === NULL_REV ? context.repo.context(WORKING_REV) : context).p1;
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
  if (instabilitiesOf(repo, rev).length) return '*';
  return context.closesBranch ? '_' : 'o';
}
