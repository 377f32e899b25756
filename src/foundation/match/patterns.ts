/** File patterns, as commands, `-I`, `-X` and ignore files take them. */
import { toByteString } from '../base/bytes';
import { lazy } from '../base/collections';
import { decodeUserFile } from '../base/encoding';
import { FileError, HgError } from '../base/errors';
import { dirname, foldersOf, normalizePath, pathBelow, resolvePath } from '../base/paths';
import { compileRegExp } from '../base/regexp';
import { quote, splitLines } from '../base/strings';
import type { ByteString, RepoPath } from '../base/types';
import { resolveGiven } from '../vfs/disk';
import type { Folder } from '../vfs/folder';
import { globRoot, globToRegExp } from './glob';
import { ALL_FILES, intersectionOf, type Matcher, unionOf, without } from './matcher';
import { parsePatternFile } from './pattern-file';
import { toRepoPath } from './repo-path';

export interface PatternScope {
  root: Folder;
  /** Absolute. */
  cwd: ByteString;
  /** Whether to check named paths against the disk too, for symlinks and nested repositories. */
  looksAtDisk: boolean;
  /** Told of pattern files that cannot be used. As in `hg`, only ignore files and what they `include:` are worth a warning. */
  warn?(message: ByteString): void;
  fileset?(expression: ByteString): Matcher;
}

interface Pattern {
  kind: string;
  text: ByteString;
  /** The file that it was read from. */
  source?: ByteString;
}

const KIND_PREFIX =
  /^(re|glob|path|filepath|relglob|relpath|rootglob|relre|rootfilesin|listfile0?|set|include|subinclude):/;
const DEEPEST_INCLUDE = 32;

export function patternKind(pattern: ByteString): string | undefined {
  return KIND_PREFIX.exec(pattern)?.[1];
}

function readList(scope: PatternScope, { kind, text }: Pattern): ByteString[] {
  try {
    const bytes = scope.root.vfs.read(resolveGiven(scope.root.vfs, scope.cwd, text));
    return (kind === 'listfile0' ? toByteString(bytes).split('\0') : splitLines(decodeUserFile(bytes))).filter(Boolean);
  } catch (error) {
    throw error instanceof FileError ? new HgError('ABORT', `unable to read file list (${text})`) : error;
  }
}

function readIncluded(scope: PatternScope, name: ByteString): ByteString[] {
  const path = resolvePath(scope.root.path, name);
  try {
    const text = decodeUserFile(scope.root.vfs.read(path));
    return parsePatternFile(text, (syntax) => scope.warn?.(`${path}: ignoring invalid syntax '${syntax}'\n`));
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    scope.warn?.(`skipping unreadable pattern file '${name}': ${error.reason}\n`);
    return [];
  }
}

/** Gives each pattern its kind, makes paths start at the root, and replaces `listfile:` and `include:` by their content. */
function expand(
  scope: PatternScope,
  patterns: readonly ByteString[],
  defaultKind: string,
  depth: number,
  source?: ByteString,
): Pattern[] {
  if (depth > DEEPEST_INCLUDE) throw new HgError('ABORT', `${source}: pattern files include each other without end`);
  return patterns.flatMap((given) => {
    if (given.includes('\0')) throw new HgError('INPUT', `pattern contains a NUL byte: ${quote(given)}`);
    const explicit = patternKind(given);
    const pattern = { kind: explicit ?? defaultKind, text: given.slice(explicit ? explicit.length + 1 : 0), source };
    const { kind, text } = pattern;
    if (kind.startsWith('listfile')) return expand(scope, readList(scope, pattern), defaultKind, depth + 1, text);
    if (kind === 'include') return expand(scope, readIncluded(scope, text), defaultKind, depth + 1, text);
    if (kind === 'glob' || kind === 'relpath')
      pattern.text = toRepoPath(scope.root, scope.cwd, text, scope.looksAtDisk);
    else if (/glob$|^path$|^filepath$|^rootfilesin$/.test(kind)) pattern.text = normalizePath(text);
    return [pattern];
  });
}

const isPath = ({ kind }: Pattern) => kind === 'path' || kind === 'relpath';
const isExactFile = ({ kind }: Pattern) => kind === 'filepath';

/** The folder or file below which all of a pattern's matches lie. */
function startFolder(pattern: Pattern): RepoPath {
  if (pattern.kind === 'glob' || pattern.kind === 'rootglob') return globRoot(pattern.text);
  return isPath(pattern) || isExactFile(pattern) || pattern.kind === 'rootfilesin' ? pattern.text : '';
}

function isAtOrBelow(paths: ReadonlySet<RepoPath>, path: RepoPath): boolean {
  for (let current = path; current && current !== '/'; current = dirname(current)) if (paths.has(current)) return true;
  return paths.has('');
}

type PathTest = (path: RepoPath) => boolean;

/** The patterns of a file that `subinclude:` names apply only below that file's folder, and start there. */
function compileSubinclude(scope: PatternScope, { text, source = '' }: Pattern, depth: number): PathTest {
  const file = resolvePath(resolvePath(scope.root.path, dirname(source)), text);
  const folder = toRepoPath(scope.root, scope.root.path, dirname(file), false);
  const root = scope.root.folder(folder);
  const inner = lazy(() =>
    compile({ ...scope, root, cwd: root.path, warn: undefined }, [`include:${file}`], 'glob', true, depth + 1),
  );
  return (path) => {
    const below = pathBelow(folder, path);
    return !!below && inner().matches(below);
  };
}

/** The place after the flags at the start of an expression, unless `^` stands there. */
const UNANCHORED_START = /^(\(\?[aiLmsux]+\))?(?!\^|\(\?[aiLmsux]+\))/;

function regExpSourceOf({ kind, text }: Pattern, globsTakeFolders: boolean): ByteString {
  // Of several alternatives, only the first may start anywhere.
  if (kind === 'relre') return text.replace(UNANCHORED_START, '$&.*');
  if (!kind.endsWith('glob')) return text;
  const start = kind === 'relglob' ? '(?:\\A|/)' : '';
  const end = globsTakeFolders ? '(?:/|$)' : '$';
  return start + globToRegExp(text || '.') + end;
}

function compileTest(scope: PatternScope, pattern: Pattern, globsTakeFolders: boolean, depth: number): PathTest {
  const { kind, text, source } = pattern;
  if (kind === 'rootfilesin') return (path) => dirname(path) === text;
  if (kind === 'subinclude') return compileSubinclude(scope, pattern, depth);
  if (kind === 'glob' && !text) return () => true;
  const place = source ? `${source}: ` : '';
  const invalid = () => new HgError('ABORT', `${place}invalid pattern (${kind}): ${text}`);
  const compiled = compileRegExp(regExpSourceOf(pattern, globsTakeFolders), '', invalid);
  return kind === 'relglob' ? (path) => compiled.test(path) : (path) => compiled.matchesStart(path);
}

function compileFileset(scope: PatternScope, { text }: Pattern): Matcher {
  if (!scope.fileset) throw new HgError('ABORT', `a fileset cannot be used here: set:${text}`);
  return scope.fileset(text);
}

/** Plain paths are looked up in a set, so that a long list of files stays fast. Other patterns are tried in turn. */
function compileWithoutFilesets(scope: PatternScope, patterns: Pattern[], isFilter: boolean, depth: number): Matcher {
  const paths = new Set(patterns.filter(isPath).map(({ text }) => text));
  const exactFiles = new Set(patterns.filter(isExactFile).map(({ text }) => text));
  const tests = patterns
    .filter((pattern) => !isPath(pattern) && !isExactFile(pattern))
    .map((pattern) => compileTest(scope, pattern, isFilter, depth));
  if (exactFiles.size) tests.push((path) => exactFiles.has(path));
  const starts = new Set(patterns.map(startFolder));
  const aboveStarts = foldersOf([...starts].filter((start) => !start.startsWith('/')));
  return {
    matches: (path) => (paths.size > 0 && isAtOrBelow(paths, path)) || tests.some((test) => test(path)),
    named: isFilter ? [] : patterns.filter(({ kind }) => kind !== 'rootfilesin').map(startFolder),
    kind: tests.length || isFilter ? 'pattern' : 'prefix',
    searchesNowhere: !isFilter && patterns.every(({ kind }) => kind === 'rootfilesin'),
    mayMatchBelow: (folder) => !folder || aboveStarts.has(folder) || isAtOrBelow(starts, folder),
  };
}

const namesRoot = ({ kind, text }: Pattern) => !text && (kind === 'relpath' || kind === 'glob');

/**
 * A filter is the patterns of `-I`, `-X` or an ignore file. Unlike a command's arguments it names no files, and a glob
 * in it that matches a folder takes all that is below.
 */
function compile(
  scope: PatternScope,
  given: readonly ByteString[],
  defaultKind: string,
  isFilter: boolean,
  depth = 0,
): Matcher {
  const expanded = expand(scope, given, defaultKind, depth);
  if (!isFilter && expanded.every(namesRoot)) return ALL_FILES;
  const filesets = expanded.filter(({ kind }) => kind === 'set').map((pattern) => compileFileset(scope, pattern));
  const patterns = expanded.filter(({ kind }) => kind !== 'set');
  if (filesets.length && !patterns.length) return unionOf(filesets);
  return unionOf([compileWithoutFilesets(scope, patterns, isFilter, depth), ...filesets]);
}

export interface PatternChoice {
  patterns?: readonly ByteString[];
  include?: readonly ByteString[];
  exclude?: readonly ByteString[];
  /** The kind of a pattern that names none. */
  defaultKind?: 'relpath' | 'glob' | 'relglob' | 'path';
}

export function compilePatterns(
  scope: PatternScope,
  { patterns, include, exclude, defaultKind = 'relpath' }: PatternChoice,
): Matcher {
  let matcher = patterns?.length ? compile(scope, patterns, defaultKind, false) : ALL_FILES;
  if (include?.length) matcher = intersectionOf(matcher, compile(scope, include, 'glob', true));
  return exclude?.length ? without(matcher, compile(scope, exclude, 'glob', true)) : matcher;
}
