import type { ByteString, RepoPath } from '../../foundation/base/types';
import { ALL_FILES, type Matcher } from '../../foundation/match/matcher';
import { addOnsOf } from '../add-ons';
import type { Context } from './context';

export const STATUS_KINDS = ['modified', 'added', 'removed', 'deleted', 'unknown', 'ignored', 'clean'] as const;

export type StatusKind = (typeof STATUS_KINDS)[number];

/** Sorted paths. `deleted` files are tracked but missing from the working folder. */
export type Status = Record<StatusKind, RepoPath[]>;

/** Called for a file that was named but cannot be used. */
export type BadFileHandler = (path: RepoPath, reason: ByteString) => void;

/** Unknown, ignored and clean files take longer to list, so each must be asked for. */
export interface StatusOptions {
  unknown?: boolean;
  ignored?: boolean;
  clean?: boolean;
  /** For `statusToShow`: include the files of subrepositories. */
  nests?: boolean;
  onBadFile?: BadFileHandler;
  /** Called for each folder that the search for untracked files comes to. */
  onFolder?: (path: RepoPath) => void;
  /** With this, a working file whose stored version is damaged counts as modified. */
  onDamage?: BadFileHandler;
}

export function emptyStatus(): Status {
  return { modified: [], added: [], removed: [], deleted: [], unknown: [], ignored: [], clean: [] };
}

export function compareContexts(
  base: Context,
  target: Context,
  matcher: Matcher = ALL_FILES,
  options: StatusOptions = {},
): Status {
  if (!base.isWorking || target.isWorking) return target.statusSince(base, matcher, options);
  const { modified, added, removed, clean } = base.statusSince(target, matcher, options);
  return { ...emptyStatus(), modified, added: removed, removed: added, clean };
}

export function statusToShow(base: Context, target: Context, matcher: Matcher, options: StatusOptions): Status {
  return addOnsOf(target.repo).reduce(
    (status, addOn) => addOn.adjustStatus?.(status, base, target, matcher, options) ?? status,
    compareContexts(base, target, matcher, options),
  );
}

export const STATUS_LETTERS = {
  modified: 'M',
  added: 'A',
  removed: 'R',
  deleted: '!',
  unknown: '?',
  ignored: 'I',
  clean: 'C',
};
