/** What a real disk has besides its files: other programs and users, and its system's way to write paths. */
import { resolvePath } from '../base/paths';
import type { ByteString } from '../base/types';
import type { Vfs } from './vfs';

/** The engine writes every path with slashes from one root. On Windows, `C:\a` is `/C:/a`. */
export interface PathStyle {
  /** What separates the paths of a variable such as `HGRCPATH`. */
  readonly listSeparator: string;
  toNative(path: ByteString): ByteString;
  /** The result may be relative. `base` supplies the drive of a path that has none. */
  fromNative(path: ByteString, base: ByteString): ByteString;
}

/** Changes that other processes do not see yet. */
export interface HeldFiles {
  readonly hasChanges: boolean;
  /** Puts the changes in place, in the order in which the files were named. */
  release(): void;
  drop(): void;
}

export type StandIns = readonly (readonly [path: ByteString, standIn: ByteString])[];

export interface Disk {
  readonly paths: PathStyle;
  /** False where files have no executable bit and there are no symlinks. */
  readonly keepsFlags: boolean;
  /** Fails with `EEXIST` if the lock is held. */
  createLock(path: ByteString, owner: ByteString): void;
  /** Makes an empty file or folder for this user alone. Fails if anything has that name. */
  createPrivate(path: ByteString, kind: 'file' | 'directory'): void;
  /** From now on, what is created below the folder gets these permissions, whatever the umask is. */
  inheritMode(folder: ByteString, mode: number): void;
  /** A change to one of the files goes to its stand-in, which this process then reads in its place. */
  holdBack(standIns: StandIns): HeldFiles;
  /** Reads the stand-ins that another process has written in place of their files. */
  readHeldBack(standIns: StandIns): void;
}

/** A path as a user or a settings file gives it, made absolute. */
export function resolveGiven({ disk }: Vfs, base: ByteString, given: ByteString): ByteString {
  return resolvePath(base, disk ? disk.paths.fromNative(given, base) : given);
}

/** A path as other programs need it. */
export function nativePath({ disk }: Vfs, path: ByteString): ByteString {
  return disk ? disk.paths.toNative(path) : path;
}

export function splitPathList({ disk }: Vfs, list: ByteString): ByteString[] {
  return list.split(disk?.paths.listSeparator ?? ':');
}

export const keepsFlags = ({ disk }: Vfs): boolean => disk?.keepsFlags ?? true;
