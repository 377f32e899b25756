/** Finds the changesets that need no graft, because the working directory's history has their changes. */
import { asNode, type ByteString, type NodeId, type Rev, shortNode, WORKING_REV } from '../../../foundation/base/types';
import type { Context } from '../../../repository/changesets/context';
import { ancestryTest, commonAncestor, onlyIn } from '../../../repository/graph/graph';
import type { Repository } from '../../../repository/repository';

export const idOf = ({ rev, shortName }: Context) => `${rev}:${shortName}`;

/** A grafted changeset names its original in the extra field `source`. */
export const originalOf = (context: Context): NodeId | undefined => {
  const source = context.extra.get('source');
  return source === undefined ? undefined : asNode(source);
};

/** Returns a function that finds the candidate with the same change as a given changeset. */
function twinFinder(candidates: Context[]): (present: Context) => Context | undefined {
  const byNode = new Map(
    candidates.flatMap((candidate) => [
      [candidate.node, candidate] as const,
      [originalOf(candidate) ?? candidate.node, candidate] as const,
    ]),
  );
  return (present) => byNode.get(originalOf(present) ?? present.node) ?? byNode.get(present.node);
}

/** One of the two is a graft of the other, or both are grafts of a third. */
function explainSkip(twin: Context, present: Context): ByteString {
  const { repo } = present;
  const original = originalOf(present);
  if (original === twin.node) return `skipping revision ${idOf(twin)} (already grafted to ${idOf(present)})\n`;
  const skipping = `skipping already grafted revision ${idOf(twin)}`;
  if (!original || original !== originalOf(twin)) return `${skipping} (was grafted from ${idOf(present)})\n`;
  const rev = repo.findRev(original);
  const origin = rev === undefined ? `unknown origin ${shortNode(original)}` : `origin ${idOf(repo.context(rev))}`;
  return `${skipping} (${idOf(present)} also has ${origin})\n`;
}

/** Leaves out ancestors, and changesets of which the working directory's history has a copy or the original. */
export function withoutPresent(repo: Repository, given: Rev[]): Rev[] {
  const { ui } = repo;
  const here = repo.context(WORKING_REV).p1.rev;
  const isAncestor = ancestryTest(repo, [here]);
  for (const rev of given.filter(isAncestor)) ui.warn(`skipping ancestor revision ${idOf(repo.context(rev))}\n`);
  const candidates = given.filter((rev) => !isAncestor(rev));
  if (!candidates.length) return [];

  const twinOf = twinFinder(candidates.map((rev) => repo.context(rev)));
  const fork = candidates.reduce((left, right) => commonAncestor(repo, left, right));
  const needed = new Set(candidates);
  for (const rev of onlyIn(repo, [here], [fork])) {
    const present = repo.context(rev);
    const twin = twinOf(present);
    if (!twin || !needed.has(twin.rev)) continue;
    needed.delete(twin.rev);
    ui.warn(explainSkip(twin, present));
  }
  return [...needed];
}
