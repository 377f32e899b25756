/** What every rewrite checks first, and the settings that all of them follow. */
import { ascending } from '../../foundation/base/collections';
import type { HgDate } from '../../foundation/base/date-format';
import { ConfigError, HgError } from '../../foundation/base/errors';
import { type ByteString, type NodeId, NULL_REV, type Rev, shortNode, WORKING_REV } from '../../foundation/base/types';
import { Context } from '../../repository/changesets/context';
import { descendants } from '../../repository/graph/graph';
import { phaseOf, PUBLIC } from '../../repository/names/phases';
import {
  allPredecessors,
  isEvolutionEnabled,
  obsoleteRevs,
  successorSets,
} from '../../repository/obsolescence/obsolescence';
import { Repository } from '../../repository/repository';
import { currentDate } from '../../repository/workdir/identity';

const INSTABILITY_HINT = "see 'hg help evolution.instability'";
const MOST_NAMED = 3;

function nameSome(repo: Repository, revs: Rev[]): ByteString {
  const names = revs.slice(0, MOST_NAMED).map((rev) => shortNode(repo.node(rev)));
  return revs.length > MOST_NAMED ? `${names[0]} and ${revs.length - 1} others` : names.join(', ');
}

/** Finds a changeset whose other successor a new version of `node` would rival: the node itself, or a predecessor. */
function findRival(repo: Repository, node: NodeId): { base: NodeId; rival: NodeId } | undefined {
  for (const base of allPredecessors(repo, [node])) {
    const [rival] = successorSets(repo, base)[0]?.nodes ?? [];
    if (rival) return { base, rival };
  }
  return undefined;
}

function refuseDivergence(repo: Repository, rev: Rev, action: string): void {
  const { node, shortName } = repo.context(rev);
  const found = obsoleteRevs(repo).has(rev) && findRival(repo, node);
  if (!found) return;
  const base = shortNode(found.base);
  const rival = shortNode(found.rival);
  const message = `cannot ${action} ${shortName}, as that creates content-divergence with ${rival}`;
  if (!repo.ui.isVerbose) throw new HgError('INPUT', message, `add --verbose for details or ${INSTABILITY_HINT}`);
  const details = [
    ...(found.base === node ? [] : [`changeset ${shortName} is a successor of changeset ${base}`]),
    `changeset ${base} already has a successor in changeset ${rival}`,
    `rewriting changeset ${shortName} would create "content-divergence"`,
    'set experimental.evolution.allowdivergence=True to skip this check',
  ];
  throw new HgError(
    'INPUT',
    [message, ...details].join('\n    '),
    `${INSTABILITY_HINT} for details on content-divergence`,
  );
}

/** The checks of `requireRewritable`, but for that on divergence. */
export function requireReplaceable(repo: Repository, revs: Rev[], action: string): void {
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
}

/** `action` is a verb for the messages, such as `amend`. */
export function requireRewritable(repo: Repository, revs: Rev[], action: string): void {
  requireReplaceable(repo, revs, action);
  if (!isEvolutionEnabled(repo.ui.config, 'allowdivergence'))
    for (const rev of revs) refuseDivergence(repo, rev, action);
}

export function updatesTimestamps({ ui }: Repository): boolean {
  return ui.config.value('rewrite.update-timestamp');
}

/** The date of a changeset's new version. */
export function dateOfRewrite({ repo, date }: Context): HgDate {
  return updatesTimestamps(repo) ? currentDate(repo.ui) : date;
}

/** A wrong value must stop a rewrite before it starts, though it matters only at the end. */
export function checkBackupSetting({ ui }: Repository): void {
  ui.config.value('rewrite.backup-bundle');
}

export function keepsEmptySuccessors({ ui }: Repository, command: string): boolean {
  const setting = ui.config.value('rewrite.empty-successor');
  if (setting === 'skip' || setting === 'keep') return setting === 'keep';
  throw new ConfigError(
    `${command} doesn't know how to handle config rewrite.empty-successor=${setting} (only 'skip' and 'keep' are supported)`,
  );
}
