import type { NodeId, RepoPath } from '../../foundation/base/types';

/** What the dirstate knows of one file. */
export interface DirstateEntry {
  /** Whether the next commit will have the file. */
  isTracked: boolean;
  inFirstParent: boolean;
  /** Whether a merge touched the file. */
  isMerged: boolean;
  /** The file's mode and size when it last equalled the first parent's version. */
  shape?: { mode: number; size: number };
  /** Its modification time then. Missing where a later edit could have the same time. */
  time?: { seconds: number; nanoseconds: number };
  copySource?: RepoPath;
  /** Where it stands in the version 1 file that it was read from. */
  offset?: number;
}

export interface DirstateData {
  parents: [NodeId, NodeId];
  entries: Map<RepoPath, DirstateEntry>;
}

/** Both formats keep 31 bits of sizes and times. */
export const LOW_31_BITS = 0x7fffffff;
export const REGULAR_FILE = 0o100000;
export const SYMLINK = 0o120000;
export const OWNER_EXECUTES = 0o100;

export function isAdded({ isTracked, inFirstParent, isMerged }: DirstateEntry): boolean {
  return isTracked && !inFirstParent && !isMerged;
}
