/** Operations that stopped halfway, and what the user can do about each. */
import { HgError } from '../foundation/base/errors';
import { type NodeId, WORKING_REV } from '../foundation/base/types';
import type { Config } from '../foundation/config/config';
import { ALL_FILES } from '../foundation/match/matcher';
import { Slot } from '../foundation/ui/wiring';
import { otherChangesIn } from '../repository/add-ons';
import type { Repository } from '../repository/repository';
import { hasChanges } from './update/update';

export interface Operation {
  name: string;
  isUnderWay(repo: Repository): boolean;
  /** Set if other commands must wait for it. */
  refusal?: { message: string; hint: string };
  /** Its extension is off. As in `hg`, it is then neither shown nor waited for. */
  isOff?: boolean;
  allowsCommit?: boolean;
  /** Set if an update simply forgets it, by removing this file. */
  clearedFile?: string;
  /** The command that goes on after conflicts are resolved. */
  continueWith?: string;
  /** What `status --verbose` advises. */
  advice: string;
  /** What `hg abort` and `hg continue` do, for an operation of an extension. */
  abort?: (repo: Repository) => Promise<void>;
  resume?: (repo: Repository) => Promise<void>;
  /** Writes its line of `hg summary`. */
  summarize?(repo: Repository): Promise<void>;
  /** Whether it needs a changeset, which must then not be stripped. */
  needs?(repo: Repository, node: NodeId): boolean;
}

export const leaves = (file: string) => (repo: Repository) => repo.hg.has(file);

/** An operation that keeps its state in `file`, and has `--continue` and `--abort`. */
export const rewriting = (name: string, file: string): Operation => ({
  name,
  isUnderWay: leaves(file),
  refusal: { message: `${name} in progress`, hint: `use 'hg ${name} --continue' or 'hg ${name} --abort'` },
  continueWith: `hg ${name} --continue`,
  advice: `To continue:    hg ${name} --continue\nTo abort:       hg ${name} --abort`,
});

/** The operations of extensions, on or off. */
export const ADDED_OPERATIONS = new Slot<(config: Config) => Operation[]>(() => []);

const CORE_OPERATIONS: Operation[] = [
  {
    ...rewriting('unshelve', 'shelvedstate'),
    refusal: { message: 'unshelve already in progress', hint: "use 'hg unshelve --continue' or 'hg unshelve --abort'" },
  },
  {
    name: 'graft',
    isUnderWay: leaves('graftstate'),
    refusal: { message: 'graft in progress', hint: "use 'hg graft --continue' or 'hg graft --stop' to stop" },
    clearedFile: 'graftstate',
    continueWith: 'hg graft --continue',
    advice: 'To continue:    hg graft --continue\nTo abort:       hg graft --abort\nTo stop:        hg graft --stop',
  },
  {
    name: 'update',
    isUnderWay: leaves('updatestate'),
    refusal: { message: 'last update was interrupted', hint: "use 'hg update' to get a consistent checkout" },
    clearedFile: 'updatestate',
    advice: 'To continue:    hg update .',
  },
  {
    name: 'bisect',
    isUnderWay: leaves('bisect.state'),
    advice:
      'To mark the changeset good:    hg bisect --good\nTo mark the changeset bad:     hg bisect --bad\nTo abort:                      hg bisect --reset\n',
  },
  {
    name: 'merge',
    isUnderWay: (repo) => repo.context(WORKING_REV).parents.length > 1,
    refusal: { message: 'outstanding uncommitted merge', hint: "use 'hg commit' or 'hg merge --abort'" },
    allowsCommit: true,
    advice: 'To continue:    hg commit\nTo abort:       hg merge --abort',
  },
];

const allOperations = ({ ui }: Repository) => [...ADDED_OPERATIONS.of(ui.host)(ui.config), ...CORE_OPERATIONS];

const operationsOf = (repo: Repository) => allOperations(repo).filter(({ isOff }) => !isOff);

/** What `hg abort` and `hg continue` act on. */
export function operationToEnd(repo: Repository): Operation | undefined {
  return operationUnderWay(repo) ?? allOperations(repo).find((operation) => operation.isUnderWay(repo));
}

export function operationsUnderWay(repo: Repository): Operation[] {
  return operationsOf(repo).filter((operation) => operation.isUnderWay(repo));
}

export function operationUnderWay(repo: Repository, skipped: readonly string[] = []): Operation | undefined {
  return operationsOf(repo).find((operation) => !skipped.includes(operation.name) && operation.isUnderWay(repo));
}

/** For `--continue` and `--abort`. */
export function requireOperation(repo: Repository, name: string): void {
  if (allOperations(repo).some((operation) => operation.name === name && operation.isUnderWay(repo))) return;
  const next = operationUnderWay(repo)?.continueWith;
  throw new HgError('STATE', `no ${name} in progress`, next && `continue: ${next}`);
}

export function requireNoOperation(
  repo: Repository,
  isExcused: (operation: Operation) => boolean | undefined = () => false,
): void {
  const { refusal } =
    operationsOf(repo).find((operation) => operation.refusal && !isExcused(operation) && operation.isUnderWay(repo)) ??
    {};
  if (refusal) throw new HgError('STATE', refusal.message, refusal.hint);
}

/** Forgets the operations that an update may drop, and refuses the others. The update itself sees to a merge. */
export function clearForUpdate(repo: Repository): void {
  requireNoOperation(repo, ({ clearedFile, name }) => !!clearedFile || name === 'merge');
  for (const { clearedFile } of operationsOf(repo)) if (clearedFile) repo.hg.remove(clearedFile);
}

export function requireClean(repo: Repository, allowsMerge = false, hint?: string): void {
  const working = repo.context(WORKING_REV);
  if (!allowsMerge && working.parents.length > 1) throw new HgError('STATE', 'outstanding uncommitted merge', hint);
  if (hasChanges(working.statusSince(working.p1, ALL_FILES, {})))
    throw new HgError('STATE', 'uncommitted changes', hint);
  const [other] = otherChangesIn(repo);
  if (other) throw new HgError('ABORT', other, hint);
}
