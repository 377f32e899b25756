import { firstLine, trim } from '../../../foundation/base/strings';
import { NULL_REV, WORKING_REV } from '../../../foundation/base/types';
import { ALL_FILES } from '../../../foundation/match/matcher';
import { operationsUnderWay } from '../../../operations/unfinished';
import { otherChangesIn } from '../../../repository/add-ons';
import type { Context } from '../../../repository/changesets/context';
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
import { MergeState } from '../../../repository/workdir/merge-state';
import { defineCommand, flag } from '../../framework/command';
import { changesetLabels } from '../../framework/display/changeset-text';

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
  ui.write(
    `${remarks
      .filter(Boolean)
      .map((remark) => ` (${remark})`)
      .join('')}\n`,
  );
  if (parent.description) ui.status(` ${trim(firstLine(parent.description))}\n`, 'log.summary');
}

function showBookmarks({ repo, parents }: Context): void {
  const { ui } = repo;
  const active = activeBookmark(repo);
  const names = parents.flatMap(({ rev }) => bookmarksAt(repo, rev));
  if (!names.length) return;
  const isHere = parents.some(({ rev }) => rev === bookmarksOf(repo).get(active ?? ''));
  ui.write('bookmarks:', 'log.bookmark');
  if (active !== undefined) ui.write(isHere ? ` *${active}` : ` [${active}]`, 'bookmarks.active');
  for (const name of names.filter((other) => other !== active)) ui.write(` ${name}`, 'log.bookmark');
  ui.write('\n');
}

function showCommit(working: Context, heads: readonly number[]): void {
  const { repo, p1, parents, branch } = working;
  const { ui, hg } = repo;
  const { modified, added, removed, deleted, unknown } = working.statusSince(p1, ALL_FILES, { unknown: true });
  const otherCount = otherChangesIn(repo).length;
  const copies = [...working.pendingCopies()];
  const renames = copies.filter(
    ([, source], index) => removed.includes(source) && copies.findIndex(([, other]) => other === source) === index,
  );
  const counts: [noun: string, label: string, count: number][] = [
    ['modified', 'status.modified', modified.length],
    ['added', 'status.added', added.filter((path) => !working.pendingCopies().has(path)).length],
    ['removed', 'status.removed', removed.length - renames.length],
    ['renamed', 'status.copied', renames.length],
    ['copied', 'status.copied', copies.length - renames.length],
    ['deleted', 'status.deleted', deleted.length],
    ['unknown', 'status.unknown', unknown.length],
    ['unresolved', 'resolve.unresolved', MergeState.read(repo).unresolved.length],
    ['subrepos', 'status.modified', otherCount],
  ];
  const remarks = {
    'interrupted update': hg.has('updatestate'),
    merge: parents.length > 1,
    'new branch': branch !== p1.branch,
    'head closed': p1.closesBranch && branchesOf(repo).get(branch)?.heads.includes(p1.rev),
    clean: !modified.length && !added.length && !removed.length && !copies.length && !otherCount,
    'new branch head': !heads.includes(p1.rev),
  };
  const remark = Object.entries(remarks).find(([, holds]) => holds)?.[0];
  const phase = phaseOf(repo, WORKING_REV);
  const parts = [
    counts
      .filter(([, , count]) => count)
      .map(([noun, label, count]) => ui.label(`${count} ${noun}`, label))
      .join(', '),
    hg.has('graftstate') && '(graft in progress)',
    remark && `(${remark})`,
  ];
  const line = `commit: ${[...parts, phase > newCommitPhase(repo) || phase >= SECRET ? `(${PHASE_NAMES.get(phase)})` : ''].filter(Boolean).join(' ')}\n`;
  if (remark === 'clean') ui.status(line);
  else ui.write(line);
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
    const { length } = onlyIn(repo, heads, repo.parents(WORKING_REV));
    if (!length) ui.status('update: (current)\n');
    else
      ui.write(
        `update: ${length} new changesets${heads.includes(working.p1.rev) ? `, ${heads.length} branch heads (merge)` : ' (update)'}\n`,
      );
    const phases = [DRAFT, SECRET]
      .map((phase) => [[...repo.revs()].filter((rev) => phaseOf(repo, rev) === phase).length, PHASE_NAMES.get(phase)])
      .filter(([count]) => count);
    if (phases.length) ui.status(`phases: ${phases.map((pair) => pair.join(' ')).join(', ')}\n`);
    for (const [name, revs] of Object.entries({
      orphan: orphanRevs,
      'content-divergent': contentDivergentRevs,
      'phase-divergent': phaseDivergentRevs,
    })) {
      if (revs(repo).size) ui.write(`${name}: ${revs(repo).size} changesets\n`);
    }
    for (const operation of operationsUnderWay(repo)) await operation.summarize?.(repo);
    if (options.remote) await (await import('../exchange/remote-summary')).showRemoteSummary(repo);
  },
});
