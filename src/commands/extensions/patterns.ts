import type { ByteString } from '../../foundation/base/types';
import { filesWhere, type Matcher } from '../../foundation/match/matcher';
import { compilePatterns } from '../../foundation/match/patterns';
import type { Repository } from '../../repository/repository';

export const NO_FILES = filesWhere(() => false);

function scopeOf({ root, ui }: Repository) {
  return { root, cwd: root.path, looksAtDisk: false, warn: (message: string) => ui.warn(message) };
}

/** For patterns in settings, which are globs from the root. */
export function rootedMatcher(repo: Repository, patterns: ByteString[]): Matcher {
  return patterns.length ? compilePatterns(scopeOf(repo), { patterns, defaultKind: 'glob' }) : NO_FILES;
}

/** As with `--include`, a pattern that matches a folder takes all files in it. Without any, all are included. */
export function includingMatcher(repo: Repository, include: ByteString[], exclude: ByteString[]): Matcher {
  return compilePatterns(scopeOf(repo), { include, exclude });
}
