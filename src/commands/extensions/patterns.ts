import type { ByteString } from '../../foundation/base/types';
import { filesWhere, type Matcher } from '../../foundation/match/matcher';
import { compilePatterns } from '../../foundation/match/patterns';
import type { Repository } from '../../repository/repository';

/** For patterns in settings, which are globs from the root. */
export function rootedMatcher({ root, ui }: Repository, patterns: ByteString[], exclude: ByteString[] = []): Matcher {
  const scope = { root, cwd: root.path, looksAtDisk: false, warn: (message: string) => ui.warn(message) };
  return patterns.length ? compilePatterns(scope, { patterns, exclude, defaultKind: 'glob' }) : filesWhere(() => false);
}
