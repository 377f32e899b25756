/** When keywords are expanded: as files are checked out, and again once they are committed. */
import { equalBytes } from '../../../foundation/base/bytes';
import { lazy } from '../../../foundation/base/collections';
import { parseDateRange } from '../../../foundation/base/date-parse';
import { type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { exactFiles } from '../../../foundation/match/matcher';
import { querySingle } from '../../../languages/revset/query';
import type { AddOn } from '../../../repository/add-ons';
import { Changeset } from '../../../repository/changesets/context';
import type { Layout } from '../../../repository/layout';
import type { Repository } from '../../../repository/repository';
import { changing } from '../../../repository/transactions/locks';
import { setState } from '../../../repository/workdir/tracking';
import { WorkingFiles } from '../../../repository/workdir/working-files';
import type { Behaviour, Wrapper } from '../../framework/extension';
import { expandAsIn, isChosen, lastChangeOf, mapsOf, patternsOf, rewrite, shrink } from './expansion';

/** These read working files as they are. */
const UNAWARE = new Set(['add', 'addremove', 'annotate', 'grep', 'log', 'export']);
/** Values would conflict in their merges, so the files that they write stay bare until they are committed. */
const MERGING = new Set(
  'merge resolve record qrecord transplant unshelve rebase graft backout histedit fetch'.split(' '),
);

interface Activity {
  command?: string;
  /** Set while files are being checked out. */
  checkout?: { source(): Changeset; takes(path: RepoPath): boolean; merges: boolean };
}

const activities = new WeakMap<Layout, Activity>();

function activityOf({ layout }: Repository): Activity {
  if (!activities.has(layout)) activities.set(layout, {});
  return activities.get(layout)!;
}

/** The side of a merge that has the file as the merge does, or else the changeset itself. */
function sideWith(changeset: Changeset, path: RepoPath): Changeset {
  const { parents } = changeset;
  if (parents.length < 2 || !changeset.has(path)) return changeset;
  const data = changeset.file(path).data();
  return parents.find((parent) => parent.has(path) && equalBytes(parent.file(path).data(), data)) ?? changeset;
}

function expandCommitted(repo: Repository): void {
  const { p1: committed } = repo.context(WORKING_REV);
  const changed = committed.p1.manifest.changesTo(committed.manifest).map(({ path }) => path);
  const paths = changed.filter((path) => committed.has(path) && isChosen(repo, path) && committed.flags(path) !== 'l');
  const sources = new Map<RepoPath, Changeset>();
  // A file that a merge took whole from one side has that side's values. As in `hg`, the next file goes on from there.
  let source = committed;
  for (const path of paths.sort()) {
    source = sideWith(source, path);
    sources.set(path, source);
  }
  rewrite(repo, paths, (path) => sources.get(path)!);
}

function attach(repo: Repository): AddOn {
  const activity = activityOf(repo);
  // A wrong setting is refused as the repository opens.
  if (patternsOf(repo, false).length) mapsOf(repo.ui);
  const isIn = (commands: Set<string>) => commands.has(activity.command ?? '');
  return {
    toStore: (path, data) => (isIn(UNAWARE) || activity.checkout?.merges ? data : shrink(repo, path, data)),
    toWorkingFolder: (path, data) =>
      activity.checkout?.takes(path) ? expandAsIn(activity.checkout.source(), path, data) : data,
    mergeInput: (context, path, data) => (activity.checkout ? expandAsIn(context as Changeset, path, data) : data),
    presentData(context, path, data) {
      if (context instanceof Changeset) return expandAsIn(context, path, data);
      return isChosen(repo, path) && context.flags(path) !== 'l' ? repo.root.read(path)! : data;
    },
    joinMerge: (source) => ({
      adjust({ actions }) {
        const takes = (path: RepoPath) => actions.get(path)?.type === 'get';
        if (!isIn(MERGING)) activity.checkout = { source: () => source, takes, merges: true };
      },
      afterRecording() {
        activity.checkout = undefined;
      },
    }),
    afterCommit: () => expandCommitted(repo),
    afterCopy: (_source, target) => rewrite(repo, [target]),
  };
}

function targetOfRevert(repo: Repository, { date, rev }: { date?: string; rev?: string }): Changeset {
  if (!date) return new Changeset(repo, querySingle(repo, rev).rev);
  const isWithin = parseDateRange(date, repo.ui.host.now());
  return new Changeset(
    repo,
    [...repo.revs()].findLast((one) => isWithin(repo.context(one).date.time))!,
  );
}

/** Where keywords are set up, `hg` exits with 0 although a file was not copied. */
const copying: Wrapper = async ({ repo }, proceed) => {
  const exitCode = await proceed();
  return patternsOf(repo!, false).length ? 0 : exitCode;
};

/** The files that a pop has written get the values of the new parent. */
const popping: Wrapper = async ({ repo }, proceed) => {
  const { rev, manifest } = repo!.context(WORKING_REV).p1;
  const exitCode = await proceed();
  const { p1 } = repo!.context(WORKING_REV);
  if (p1.rev >= rev) return exitCode;
  const written = manifest.changesTo(p1.manifest).map(({ path }) => path);
  await changing(repo!, () => {
    const files = new WorkingFiles(repo!);
    for (const path of written.filter((one) => p1.has(one) && isChosen(repo!, one))) {
      files.write(path, expandAsIn(p1, path, p1.file(path).data()), p1.flags(path));
      setState(repo!, path, { isTracked: true, inFirstParent: true });
    }
  });
  return exitCode;
};

const wrappers: Record<string, Wrapper> = {
  '*'({ name, repo }, proceed) {
    if (repo) activityOf(repo).command ??= name;
    return proceed();
  },
  qpop: popping,
  qgoto: popping,
  copy: copying,
  rename: copying,

  async commit({ repo, options }, proceed) {
    const exitCode = await proceed();
    if (options.amend && !exitCode) expandCommitted(repo!);
    return exitCode;
  },

  async revert({ repo, options }, proceed) {
    if (options.interactive) return proceed();
    // The command has judged its options by the time that it writes a file.
    const source = lazy(() => targetOfRevert(repo!, options));
    activityOf(repo!).checkout = { source, takes: () => true, merges: false };
    try {
      return await proceed();
    } finally {
      activityOf(repo!).checkout = undefined;
    }
  },

  async rollback({ repo }, proceed) {
    const { node, changedFiles } = repo!.context(WORKING_REV).p1;
    const exitCode = await proceed();
    const working = repo!.context(WORKING_REV);
    if (working.p1.node === node) return exitCode;
    await changing(repo!, () => {
      const { modified, added } = working.statusSince(working.p1, exactFiles(changedFiles), {});
      rewrite(repo!, modified, (path) => lastChangeOf(working.p1, path));
      rewrite(repo!, added);
    });
    return exitCode;
  },
};

export default { attach, wrappers } satisfies Behaviour;
