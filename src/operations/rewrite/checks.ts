/** What every rewrite checks first, and the settings that all of them follow. */
import { ascending } from '../../foundation/base/collections';
import type { HgDate } from '../../foundation/base/date-format';
import { ConfigError, HgError } from '../../foundation/base/errors';
import { type ByteString, NULL_REV, type Rev, shortNode, WORKING_REV } from '../../foundation/base/types';
import { Context } from '../../repository/changesets/context';
import { descendants } from '../../repository/graph/graph';
import { phaseOf, PUBLIC } from '../../repository/names/phases';
import { isEvolutionEnabled, obsoleteRevs, successorSets } from '../../repository/obsolescence/obsolescence';
import { Repository } from '../../repository/repository';
import { currentDate } from '../../repository/workdir/identity';

const INSTABILITY_HINT = "see 'hg help evolution.instability'";
const MOST_NAMED = 4;

function nameSome(repo: Repository, revs: Rev[]): ByteString {
  const isCut = revs.length > MOST_NAMED && !repo.ui.isVerbose;
  const names = revs.slice(0, isCut ? MOST_NAMED : undefined).map((rev) => shortNode(repo.node(rev)));
  return names.join(', ') + (isCut ? ` and ${revs.length - MOST_NAMED} others` : '');
}

function refuseDivergence(repo: Repository, revs: Rev[], action: string): void {
  if (isEvolutionEnabled(repo.ui.config, 'allowdivergence')) return;
  for (const { node, shortName } of revs.filter((rev) => obsoleteRevs(repo).has(rev)).map((rev) => repo.context(rev))) {
    const [rival] = successorSets(repo, node)[0]?.nodes ?? [];
    if (rival)
      throw new HgError(
        'INPUT',
        `cannot ${action} ${shortName}, as that creates content-divergence with ${shortNode(rival)}`,
        `add --verbose for details or ${INSTABILITY_HINT}`,
      );
  }
}

/** `action` is a verb for the messages, such as `amend`. */
export function requireRewritable(repo: Repository, revs: Rev[], action: string): void {
  if (revs.includes(NULL_REV))
    throw new HgError('INPUT', `cannot ${action} the null revision`, 'no changeset checked out');
  if (repo.parents(WORKING_REV).length > 1) throw new HgError('STATE', `cannot ${action} changesets while merging`);
  const published = revs.filter((rev) => phaseOf(repo, rev) === PUBLIC).sort(ascending);
  if (published.length)
    throw new HgError(
      'INPUT',
      `cannot ${action} public changesets: ${nameSome(repo, published)}`,
      "see 'hg help phases' for details",
    );
  const own = new Set(revs);
  const orphans = isEvolutionEnabled(repo.ui.config, 'allowunstable')
    ? []
    : [...descendants(repo, revs)].filter((rev) => !own.has(rev) && repo.isVisible(rev));
  if (orphans.length)
    throw new HgError(
      'INPUT',
      `cannot ${action} changeset, as that will orphan ${orphans.length} descendants`,
      INSTABILITY_HINT,
    );
  refuseDivergence(repo, revs, action);
}

export function updatesTimestamps({ ui }: Repository): boolean {
  return ui.config.value('rewrite.update-timestamp');
}

/** The date of a changeset's new version. */
export function dateOfRewrite({ repo, date }: Context): HgDate {
  return updatesTimestamps(repo) ? currentDate(repo.ui) : date;
}

export function keepsEmptySuccessors({ ui }: Repository, command: string): boolean {
  const setting = ui.config.value('rewrite.empty-successor');
  if (setting === 'skip' || setting === 'keep') return setting === 'keep';
  throw new ConfigError(
    `${command} doesn't know how to handle config rewrite.empty-successor=${setting} (only 'skip' and 'keep' are supported)`,
  );
}
