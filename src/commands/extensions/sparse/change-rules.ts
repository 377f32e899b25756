/** Gives a sparse checkout other rules, and the files that go with them. */
import { HgError } from '../../../foundation/base/errors';
import { type ByteString, type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { patternKind } from '../../../foundation/match/patterns';
import { toRepoPath } from '../../../foundation/match/repo-path';
import { dirstateOf } from '../../../repository/dirstate/dirstate';
import type { Repository } from '../../../repository/repository';
import { MergeState } from '../../../repository/workdir/merge-state';
import { setState } from '../../../repository/workdir/tracking';
import { SparseCheckout } from './checkout';
import { bringIn, takeOut } from './files';
import type { Rules } from './rules';

/** Named as templates know them. */
export type Changes = Record<
  | 'profiles_added'
  | 'include_rules_added'
  | 'exclude_rules_added'
  | 'files_added'
  | 'files_dropped'
  | 'files_conflicting',
  number
>;

export function checkedRules(patterns: ByteString[]): Set<ByteString> {
  if (patterns.some((pattern) => pattern.startsWith('/'))) throw new HgError('ABORT', 'paths cannot be absolute');
  return new Set(patterns);
}

/** Rules start at the root, so those that the user gave from `cwd` are rewritten. */
export function rootedRules({ root }: Repository, patterns: ByteString[], cwd: ByteString): Set<ByteString> {
  return new Set(
    Array.from(checkedRules(patterns), (pattern) => {
      const kind = patternKind(pattern);
      if (kind && kind !== 'glob' && kind !== 'relpath') return pattern;
      const prefix = kind ? `${kind}:` : '';
      return prefix + (toRepoPath(root, cwd, pattern.slice(prefix.length), false) || '.');
    }),
  );
}

function refusePending({ ui }: Repository, paths: RepoPath[], isForced: boolean | undefined, message: string): void {
  for (const path of paths) ui.warn(`pending changes to '${path}'\n`);
  if (paths.length && !isForced) throw new HgError('ABORT', message);
}

export const NO_CHANGES: Changes = {
  profiles_added: 0,
  include_rules_added: 0,
  exclude_rules_added: 0,
  files_added: 0,
  files_dropped: 0,
  files_conflicting: 0,
};

/**
 * Makes the files agree with the rules. With `isForced`, a file with uncommitted content may enter or leave the
 * checkout. That content stays on disk. `onceAllowed` runs when nothing can refuse any more.
 */
export function fitFiles(repo: Repository, rules: Rules, isForced?: boolean, onceAllowed?: () => void): Changes {
  const checkout = SparseCheckout.of(repo);
  checkout.turnOn();
  const { entries } = dirstateOf(repo);
  const before = checkout.matcher;
  const after = checkout.withTemporary(checkout.chosenAt(checkout.parents, rules));
  const { modified, added, removed } = checkout.wholeStatus();
  const pending = [...modified, ...[...added, ...removed].filter((path) => before.matches(path))];
  const stranded = new Set(pending.filter((path) => !after.matches(path)));
  refusePending(repo, [...stranded].sort(), isForced, 'could not update sparseness due to pending changes');

  const committed = repo.context(WORKING_REV).p1.paths();
  const arriving = committed.filter((path) => after.matches(path) && !entries.has(path));
  const leaving = committed.filter((path) => !after.matches(path) && entries.has(path));
  const conflicting = new Set(arriving.filter((path) => repo.root.has(path)));
  const advice = 'delete the files or use --force to bring them back dirty';
  refusePending(repo, [...conflicting], isForced, `cannot change sparseness due to pending changes (${advice})`);

  onceAllowed?.();
  // `hg` forgets any merge here. One with open conflicts is kept, as its saved versions are still needed.
  if (!MergeState.read(repo).unresolved.length) MergeState.clear(repo);
  const clean = leaving.filter((path) => !stranded.has(path));
  const absent = arriving.filter((path) => !conflicting.has(path));
  takeOut(repo, clean);
  bringIn(repo, absent);
  for (const path of leaving) setState(repo, path, {});
  for (const path of conflicting) setState(repo, path, { isTracked: true, inFirstParent: true });
  return {
    ...NO_CHANGES,
    files_added: absent.length,
    files_dropped: leaving.length,
    files_conflicting: conflicting.size,
  };
}

export function changeRules(
  repo: Repository,
  rules: Rules,
  { isForced, isRequired = true }: { isForced?: boolean; isRequired?: boolean } = {},
): Changes {
  const checkout = SparseCheckout.of(repo);
  const before = checkout.readRules();
  const growth = (kind: keyof Rules) => rules[kind].size - before[kind].size;
  return {
    ...fitFiles(repo, rules, isForced, () => checkout.writeRules(rules, isRequired)),
    profiles_added: growth('profiles'),
    include_rules_added: growth('include'),
    exclude_rules_added: growth('exclude'),
  };
}

export function describeChanges(changes: Changes): ByteString {
  return (
    `Profiles changed: ${changes.profiles_added}\n` +
    `Include rules changed: ${changes.include_rules_added}\n` +
    `Exclude rules changed: ${changes.exclude_rules_added}\n`
  );
}
