/** Operations that stopped halfway, and what the user can do about each. */
import { HgError } from '../foundation/base/errors';
import { WORKING_REV } from '../foundation/base/types';
import { ALL_FILES } from '../foundation/match/matcher';
import { otherChangesIn } from '../repository/add-ons';
import type { Repository } from '../repository/repository';
import { hasChanges } from './update/update';

export interface Operation {
  name: string;
  isUnderWay(repo: Repository): boolean;
  /** Set if other commands must wait for it. */
  refusal?: { message: string; hint: string };
  allowsCommit?: boolean;
  /** An update simply forgets it. */
  isClearedByUpdate?: boolean;
  /** The command that goes on after conflicts are resolved. */
  continueWith?: string;
  /** What `status --verbose` advises. */
  advice: string;
}

const leaves = (file: string) => (repo: Repository) => repo.hg.has(file);

const rewriting = (name: string, file: string, allowsCommit = false): Operation => ({
  name,
  isUnderWay: leaves(file),
  refusal: { message: `${name} in progress`, hint: `use 'hg ${name} --continue' or 'hg ${name} --abort'` },
  allowsCommit,
  continueWith: `hg ${name} --continue`,
  advice: `To continue:    hg ${name} --continue\nTo abort:       hg ${name} --abort`,
});

export const OPERATIONS: Operation[] = [
  {
    ...rewriting('rebase', 'rebasestate'),
    advice: 'To continue:    hg rebase --continue\nTo abort:       hg rebase --abort\nTo stop:        hg rebase --stop',
  },
  rewriting('histedit', 'histedit-state', true),
  {
    ...rewriting('unshelve', 'shelvedstate'),
    refusal: { message: 'unshelve already in progress', hint: "use 'hg unshelve --continue' or 'hg unshelve --abort'" },
  },
  {
    name: 'graft',
    isUnderWay: leaves('graftstate'),
    refusal: { message: 'graft in progress', hint: "use 'hg graft --continue' or 'hg graft --stop' to stop" },
    isClearedByUpdate: true,
    continueWith: 'hg graft --continue',
    advice: 'To continue:    hg graft --continue\nTo abort:       hg graft --abort\nTo stop:        hg graft --stop',
  },
  {
    name: 'transplant',
    isUnderWay: leaves('transplant/journal'),
    refusal: { message: 'transplant in progress', hint: "use 'hg transplant --continue' or 'hg transplant --stop'" },
    isClearedByUpdate: true,
    continueWith: 'hg transplant --continue',
    advice: 'To continue:    hg transplant --continue\nTo stop:        hg transplant --stop',
  },
  {
    name: 'update',
    isUnderWay: leaves('updatestate'),
    refusal: { message: 'last update was interrupted', hint: "use 'hg update' to get a consistent checkout" },
    isClearedByUpdate: true,
    advice: 'To continue:    hg update .',
  },
  {
    name: 'merge',
    isUnderWay: (repo) => repo.parents(WORKING_REV).length > 1,
    refusal: { message: 'outstanding uncommitted merge', hint: "use 'hg commit' or 'hg merge --abort'" },
    allowsCommit: true,
    advice: 'To continue:    hg commit\nTo abort:       hg merge --abort',
  },
  {
    name: 'bisect',
    isUnderWay: leaves('bisect.state'),
    advice:
      'To mark the changeset good:    hg bisect --good\nTo mark the changeset bad:     hg bisect --bad\nTo abort:                      hg bisect --reset\n',
  },
];

export function operationUnderWay(repo: Repository): Operation | undefined {
  return OPERATIONS.find((operation) => operation.isUnderWay(repo));
}

/** For `--continue` and `--abort`. */
export function requireOperation(repo: Repository, name: string): void {
  if (OPERATIONS.find((operation) => operation.name === name)!.isUnderWay(repo)) return;
  const next = operationUnderWay(repo)?.continueWith;
  throw new HgError('STATE', `no ${name} in progress`, next && `continue: ${next}`);
}

export function requireNoOperation(
  repo: Repository,
  isExcused: (operation: Operation) => boolean | undefined = () => false,
): void {
  const { refusal } =
    OPERATIONS.find((operation) => operation.refusal && !isExcused(operation) && operation.isUnderWay(repo)) ?? {};
  if (refusal) throw new HgError('STATE', refusal.message, refusal.hint);
}

export function requireClean(repo: Repository, allowsMerge = false, hint?: string): void {
  const working = repo.context(WORKING_REV);
  if (!allowsMerge && working.parents.length > 1) throw new HgError('STATE', 'outstanding uncommitted merge', hint);
  if (hasChanges(working.statusSince(working.p1, ALL_FILES, {})))
    throw new HgError('STATE', 'uncommitted changes', hint);
  const [other] = otherChangesIn(repo);
  if (other) throw new HgError('ABORT', other, hint);
}
