import { byKey } from '../../../foundation/base/collections';
import { firstLine, trim } from '../../../foundation/base/strings';
import { type ByteString, NULL_REV, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { ALL_FILES } from '../../../foundation/match/matcher';
import { type Operation, operationsUnderWay } from '../../../operations/unfinished';
import { type AddOn, addOnsByName, otherChangesIn } from '../../../repository/add-ons';
import type { Context } from '../../../repository/changesets/context';
import { changesetLabels } from '../../../repository/changesets/log-lines';
import { type Status, statusToShow } from '../../../repository/changesets/status';
import { onlyIn } from '../../../repository/graph/graph';
import { activeBookmark, bookmarksAt, bookmarksOf } from '../../../repository/names/bookmarks';
import { branchesOf } from '../../../repository/names/branches';
import { DRAFT, newCommitPhase, PHASE_NAMES, phaseOf, SECRET } from '../../../repository/names/phases';
import { tagsAt } from '../../../repository/names/tags';
import {
  contentDivergentRevs,
  instabilitiesOf,
  obsoleteRevs,
  orphanRevs,
  phaseDivergentRevs,
} from '../../../repository/obsolescence/obsolescence';
import type { Repository } from '../../../repository/repository';
import { MergeState } from '../../../repository/workdir/merge-state';
import { defineCommand, flag } from '../../framework/command';

function showParent(parent: Context): void {
  const { repo, rev } = parent;
  const { ui } = repo;
  const instabilities = instabilitiesOf(repo, rev).map((name) => ui.label(name, `instability.${name}`));
  const remarks = [
    rev === NULL_REV && (repo.length ? 'no revision checked out' : 'empty repository'),
    obsoleteRevs(repo).has(rev) && 'obsolete',
    instabilities.join(', '),
  ];
  ui.write(`parent: ${rev}:${parent.shortName} `, changesetLabels(parent));
  ui.write(tagsAt(repo, rev).join(' '), 'log.tag');
  const notes = remarks.filter(Boolean).map((remark) => ` (${remark})`);
  ui.write(`${notes.join('')}\n`);
  if (parent.description) ui.status(` ${trim(firstLine(parent.description))}\n`, 'log.summary');
}

function showBookmarks({ repo, parents }: Context): void {
  const { ui } = repo;
  const active = activeBookmark(repo);
  const names = parents.flatMap(({ rev }) => bookmarksAt(repo, rev));
  if (!names.length) return;
  const isHere = parents.some(({ rev }) => rev === bookmarksOf(repo).get(active ?? ''));
  ui.write('bookmarks:', 'log.bookmark');
  if (active !== undefined) ui.write(isHere ? ` *${active}` : ` [${active}]`, 'bookmarks.active bookmarks.current');
  for (const name of names.filter((other) => other !== active)) ui.write(` ${name}`, 'log.bookmark');
  ui.write('\n', 'log.bookmark');
}

/** The number of files of each kind, as in "2 modified, 1 renamed". A rename is not also an addition and a removal. */
function describeCounts(working: Context, status: Status, otherCount: number): ByteString {
  const { repo } = working;
  const { modified, added, removed, deleted, unknown } = status;
  const copies = working.pendingCopies();
  const renameCount = [...new Set(copies.values())].filter((source) => removed.includes(source)).length;
  const counts: [noun: string, label: string, count: number][] = [
    ['modified', 'status.modified', modified.length],
    ['added', 'status.added', added.filter((path) => !copies.has(path)).length],
    ['removed', 'status.removed', removed.length - renameCount],
    ['renamed', 'status.copied', renameCount],
    ['copied', 'status.copied', copies.size - renameCount],
    ['deleted', 'status.deleted', deleted.length],
    ['unknown', 'status.unknown', unknown.length],
    ['unresolved', 'resolve.unresolved', MergeState.read(repo).unresolved.length],
    ['subrepos', 'status.modified', otherCount],
  ];
  return counts
    .filter(([, , count]) => count)
    .map(([noun, label, count]) => repo.ui.label(`${count} ${noun}`, label))
    .join(', ');
}

/** What is special about the next commit. Only the first that applies is shown. */
function commitRemark(
  { repo, p1, parents, branch }: Context,
  heads: readonly Rev[],
  isClean: boolean,
): string | undefined {
  if (repo.hg.has('updatestate')) return 'interrupted update';
  if (parents.length > 1) return 'merge';
  if (branch !== p1.branch) return 'new branch';
  if (p1.closesBranch && branchesOf(repo).get(branch)?.heads.includes(p1.rev)) return 'head closed';
  if (isClean) return 'clean';
  return heads.includes(p1.rev) ? undefined : 'new branch head';
}

function showCommit(working: Context, heads: readonly Rev[]): void {
  const { repo } = working;
  const status = statusToShow(working.p1, working, ALL_FILES, { unknown: true });
  const otherCount = otherChangesIn(repo).length;
  const changeCount =
    status.modified.length + status.added.length + status.removed.length + working.pendingCopies().size + otherCount;
  const remark = commitRemark(working, heads, changeCount === 0);
  const phase = phaseOf(repo, WORKING_REV);
  const isUnusualPhase = phase > newCommitPhase(repo);
  const parts = [
    describeCounts(working, status, otherCount),
    repo.hg.has('graftstate') && '(graft in progress)',
    remark && `(${remark})`,
    isUnusualPhase && `(${PHASE_NAMES.get(phase)})`,
  ];
  const line = `commit: ${parts.filter(Boolean).join(' ')}\n`;
  if (remark === 'clean') repo.ui.status(line);
  else repo.ui.write(line);
}

function showUpdate({ repo, p1 }: Context, heads: readonly Rev[]): void {
  const { ui } = repo;
  const count = onlyIn(repo, heads, repo.parents(WORKING_REV)).length;
  if (!count) ui.status('update: (current)\n');
  else if (heads.includes(p1.rev)) ui.write(`update: ${count} new changesets, ${heads.length} branch heads (merge)\n`);
  else ui.write(`update: ${count} new changesets (update)\n`);
}

function showPhases(repo: Repository): void {
  const counts = [DRAFT, SECRET].flatMap((phase) => {
    const count = [...repo.revs()].filter((rev) => phaseOf(repo, rev) === phase).length;
    return count ? [`${count} ${PHASE_NAMES.get(phase)}`] : [];
  });
  if (counts.length) repo.ui.status(`phases: ${counts.join(', ')}\n`);
}

function showInstabilities(repo: Repository): void {
  const kinds = {
    orphan: orphanRevs,
    'content-divergent': contentDivergentRevs,
    'phase-divergent': phaseDivergentRevs,
  };
  for (const [name, revsOf] of Object.entries(kinds)) {
    const { size } = revsOf(repo);
    if (size) repo.ui.write(`${name}: ${size} changesets\n`);
  }
}

/** Their lines come in the order of their names. */
async function showExtensions(repo: Repository): Promise<void> {
  const operations = operationsUnderWay(repo).map((operation) => [operation.name, operation] as const);
  const sources: (readonly [string, AddOn | Operation])[] = [...addOnsByName(repo), ...operations];
  for (const [, source] of sources.sort(byKey)) await source.summarize?.(repo);
}

export default defineCommand({
  usage: '',
  summary: 'sum up the state of the working directory',
  help: 'Shows its parents, branch and bookmarks, what a commit would record, and what an update would bring.',
  argumentCount: [0, 0],
  options: { remote: flag('', 'also compare with the default paths') },
  async run({ ui, repo, options }) {
    const working = repo.context(WORKING_REV);
    const { parents, branch } = working;
    parents.forEach(showParent);
    if (branch === 'default') ui.status(`branch: ${branch}\n`, 'log.branch');
    else ui.write(`branch: ${branch}\n`, 'log.branch');
    showBookmarks(working);
    const heads = branchesOf(repo).get(branch)?.openHeads ?? [];
    showCommit(working, heads);
    showUpdate(working, heads);
    showPhases(repo);
    showInstabilities(repo);
    await showExtensions(repo);
    if (options.remote) await (await import('../exchange/remote-summary')).showRemoteSummary(repo);
  },
});
