/** Where a rebase merges and commits: in the working directory, or in a copy of it that lives only in memory. */
import type { HgDate } from '../../../foundation/base/date-format';
import { type ByteString, NULL_REV, type RepoPath, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { Config } from '../../../foundation/config/config';
import { ALL_FILES } from '../../../foundation/match/matcher';
import { Ui } from '../../../foundation/ui/ui';
import { OverlayVfs } from '../../../foundation/vfs/overlay-vfs';
import type { MessageForm } from '../../../operations/commit/commit-message';
import { commitChangeset, commitWorkingDirectory } from '../../../operations/commit/commit';
import { markInMemory } from '../../../operations/merge/in-memory';
import { combinedFiles, editDescription } from '../../../operations/rewrite/combine';
import { replay } from '../../../operations/rewrite/replay';
import { cleanUpdate } from '../../../operations/update/update';
import { Changeset, type Context } from '../../../repository/changesets/context';
import type { NewChangeset } from '../../../repository/changesets/create-changeset';
import { readLayout } from '../../../repository/layout';
import { openRepository } from '../../../repository/open-repository';
import type { Repository } from '../../../repository/repository';
import { transact } from '../../../repository/transactions/transaction';
import { setParents, setWorkingBranch } from '../../../repository/workdir/tracking';
import { workingParentRevs } from '../../../repository/working-parents';
import type { Placement } from './parents';
import { refusePathClashes } from './path-clashes';

const LABELS = ['dest', 'source', 'parent of source'];

export interface CopyDetails {
  message: ByteString;
  edit: MessageForm | undefined;
  user: ByteString;
  date: HgDate;
  /** Without a branch, the copy is on that of its parent. */
  extra: ReadonlyMap<ByteString, ByteString>;
  phase: number;
  allowsEmpty: boolean;
}

export interface Bench {
  readonly isInMemory: boolean;
  /** Returns whether that went without conflicts. In memory, a conflict throws `ConflictInMemory`. */
  merge(source: Rev, placement: Placement, collapses: boolean): Promise<boolean>;
  setParents(first: Rev, second: Rev): void;
  /** Undefined if the copy would be empty. */
  commit(details: CopyDetails): Promise<Rev | undefined>;
}

function mergeOnto(repo: Repository, source: Rev, { parents, base }: Placement, collapses: boolean): Promise<boolean> {
  const [parent, secondParent] = parents;
  return replay(repo.context(source), LABELS, { base, secondParent, copiesFrom: collapses ? parent : undefined });
}

export function workingBench(repo: Repository): Bench {
  return {
    isInMemory: false,
    async merge(source, placement, collapses) {
      const [parent] = placement.parents;
      if (workingParentRevs(repo)[0] !== parent) await cleanUpdate(repo, parent);
      return mergeOnto(repo, source, placement, collapses);
    },
    setParents: (first, second) => setParents(repo, first, second),
    async commit(details) {
      const rev = await commitWorkingDirectory(repo, details);
      setWorkingBranch(repo, repo.context(rev ?? WORKING_REV).branch);
      return rev;
    },
  };
}

/** Hooks are for the real repository. */
function withoutHooks({ host, config, encoding, output }: Ui): Ui {
  const settings = new Config();
  for (const section of config.sectionNames().filter((name) => name !== 'hooks'))
    for (const [key, { value, source, base }] of config.section(section))
      settings.set(section, key, value, source, base);
  return new Ui({ ...host, hooks: undefined, process: undefined }, output, settings, encoding);
}

/** The user's untracked files show through the copy, and must not meet those that a merge brings. */
function hideUntracked(scratch: Repository, source: Rev): void {
  const working = scratch.context(WORKING_REV);
  for (const { path } of working.p1.manifest.changesTo(new Changeset(scratch, source).manifest)) {
    const kind = scratch.root.stat(path)?.kind;
    if (kind && kind !== 'directory' && !working.has(path)) scratch.root.remove(path);
  }
}

function changedFiles(working: Context): Pick<NewChangeset, 'paths' | 'read'> {
  const { modified, added, removed } = working.statusSince(working.p1, ALL_FILES, {});
  const read = (path: RepoPath) => {
    if (!working.has(path)) return undefined;
    const file = working.file(path);
    return { data: file.data(), flags: working.flags(path), copiedFrom: file.copiedFrom() };
  };
  return combinedFiles(working.p1, [...modified, ...added, ...removed], read);
}

async function commitFrom(repo: Repository, working: Context, details: CopyDetails): Promise<Rev | undefined> {
  const { p1, p2 } = working;
  const parentBranch = p1.extra.get('branch')!;
  const change: NewChangeset = {
    ...details,
    ...changedFiles(working),
    parents: [p1.rev, p2.rev],
    description: details.message,
    extra: new Map([['branch', parentBranch], ...details.extra]),
  };
  if (details.edit) change.description = await editDescription(repo, change, details.edit);
  repo.hg.write('last-message.txt', change.description);
  const isEmpty = !change.paths.length && p2.rev === NULL_REV && change.extra.get('branch') === parentBranch;
  if (isEmpty && !details.allowsEmpty) return undefined;
  return transact(repo, 'commit', (transaction) => commitChangeset(repo, transaction, change));
}

export async function memoryBench(repo: Repository): Promise<Bench> {
  const layout = readLayout(new OverlayVfs(repo.root.vfs), repo.root.path);
  const scratch = await openRepository(withoutHooks(repo.ui), layout, { showsHidden: true });
  markInMemory(scratch);
  /** A collapse gathers the changes of all its sources before it commits. */
  let isGathering = false;
  return {
    isInMemory: true,
    async merge(source, placement, collapses) {
      scratch.invalidate(true);
      if (!isGathering) await scratch.ui.quietly(() => cleanUpdate(scratch, placement.parents[0]));
      isGathering = collapses;
      refusePathClashes(
        scratch.context(WORKING_REV),
        new Changeset(scratch, placement.base),
        new Changeset(scratch, source),
      );
      hideUntracked(scratch, source);
      return mergeOnto(scratch, source, placement, collapses);
    },
    setParents: (first, second) => setParents(scratch, first, second),
    commit: (details) => commitFrom(repo, scratch.context(WORKING_REV), details),
  };
}
