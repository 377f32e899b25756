import { toByteString } from '../../foundation/base/bytes';
import { findCharset } from '../../foundation/base/encoding';
import { attempt, HgError, ParseError } from '../../foundation/base/errors';
import { windowsProblem } from '../../foundation/base/paths';
import { compileRegExp } from '../../foundation/base/regexp';
import { parseSize, splitOnce, trim } from '../../foundation/base/strings';
import type { ByteString, RepoPath, Rev } from '../../foundation/base/types';
import { isBinary } from '../../foundation/kernel/texts';
import type { Changeset, Context } from '../../repository/changesets/context';
import type { Status, StatusKind } from '../../repository/changesets/status';
import { subrepoStates } from '../../repository/changesets/subrepo-state';
import type { FileVersion } from '../../repository/files/file-version';
import { STORED_ELSEWHERE } from '../../repository/store/revlog';
import { mergeStateOf } from '../../repository/workdir/merge-state';
import { isIgnored } from '../../repository/workdir/walk';
import { statterWithoutLinks } from '../../repository/workdir/working-stats';
import { textOf, unknownName } from '../syntax/calls';
import type { Tree } from '../syntax/parser';

export type FileTest = (path: RepoPath) => boolean;

/** What a predicate is asked about: a changeset, and its differences from a base. */
export interface FilesetScope {
  readonly context: Context;
  status(): Status;
  resolveRevs: (spec: ByteString) => Iterable<Rev>;
  /** Evaluates an expression, in other changesets if they are given. */
  compile(tree: Tree, context?: Context, base?: Context): FileTest;
}

export interface FilesetPredicate {
  /** The arguments, as help shows them. */
  usage?: string;
  summary: string;
  compile(scope: FilesetScope, args: readonly Tree[], name: string): FileTest;
}

function withoutArguments(summary: string, compile: (scope: FilesetScope) => FileTest): FilesetPredicate {
  return {
    summary,
    compile(scope, args, name) {
      if (args.length) throw new ParseError(`${name} takes no arguments`);
      return compile(scope);
    },
  };
}

const withStatus = (kind: StatusKind, summary: string) =>
  withoutArguments(summary, (scope) => {
    const paths = new Set(scope.status()[kind]);
    return (path) => paths.has(path);
  });

/** A file that is not there, or cannot be read, fails the test. */
function ofFile({ context }: FilesetScope, test: (file: FileVersion) => boolean): FileTest {
  const statOf = statterWithoutLinks(context.repo);
  const exists = (path: RepoPath) => (context.isWorking ? !!statOf(path) : context.has(path));
  return (path) => exists(path) && !!attempt(() => test(context.file(path)), 'ENOENT', 'EACCES', 'EISDIR', 'ENOTDIR');
}

const onlyText = (args: readonly Tree[], complaint: string) =>
  textOf(args.length === 1 ? args[0] : undefined, complaint);

function sizeOf(text: ByteString): number {
  // Only a size with a unit may have a fraction.
  const size = /\.\d*\s*$/.test(text) ? undefined : parseSize(text);
  if (size === undefined) throw new ParseError(`couldn't parse size: ${text}`);
  return size;
}

export function parseSizeRange(expression: ByteString): [least: number, most: number] {
  const [low, high] = splitOnce(expression, '-');
  if (high !== undefined) return [sizeOf(low), sizeOf(high)];
  const [, comparison, amount = ''] = /^([<>]=?)?(.*)/s.exec(expression)!;
  const size = sizeOf(amount);
  // Sizes are whole bytes, so `< n` means at most `n - 1`.
  const margin = comparison === '<' || comparison === '>' ? 1 : 0;
  if (comparison) return comparison[0] === '<' ? [0, size - margin] : [size + margin, Infinity];
  // A plain size covers all that rounds down to it, so `4k` reaches to just under `5k`.
  const [, number, unit] = /^([\d.]+)\s*([kmg]?b?)$/i.exec(amount) ?? [];
  if (!unit) return [size, size];
  const step = number!.includes('.') ? 0.1 : 1;
  const nextSize = sizeOf((Number(number) + step).toFixed(6) + unit);
  return [size, nextSize - 1];
}

const LINE_ENDS: Record<string, RegExp> = { dos: /\r\n/, win: /\r\n/, unix: /(?<!\r)\n/, mac: /\r(?!\n)/ };

function markedAs(state: 'resolved' | 'unresolved'): FilesetPredicate {
  return withoutArguments(`Files of a merge that are marked as ${state}.`, ({ context }) => {
    const isResolved = state === 'resolved';
    return (path) => context.isWorking && mergeStateOf(context.repo).conflicts.get(path)?.isResolved === isResolved;
  });
}

export function hasLfs({ repo }: Context): boolean {
  const { config } = repo.ui;
  const setting = config.get('extensions', 'lfs') ?? config.get('extensions', 'hgext.lfs');
  return setting !== undefined && !setting.startsWith('!');
}

/** A file that the changeset removed is judged by its last version. */
function isStoredElsewhere(context: Context, path: RepoPath): boolean {
  const holder = context.isWorking
    ? undefined
    : [context as Changeset, ...context.parents].find((one) => one.has(path));
  if (!holder) return false;
  const filelog = context.repo.store.filelog(path);
  return !!(filelog.index.flags(filelog.rev(holder.file(path).node)) & STORED_ELSEWHERE);
}

const BUILT_IN: Record<string, FilesetPredicate> = {
  added: withStatus('added', 'Files that status shows as added.'),
  clean: withStatus('clean', 'Files without changes.'),
  deleted: withStatus('deleted', 'The same as missing().'),
  ignored: withStatus('ignored', 'Files that status shows as ignored.'),
  missing: withStatus('deleted', 'Tracked files that are gone from the working folder.'),
  modified: withStatus('modified', 'Files that status shows as modified.'),
  removed: withStatus('removed', 'Files that status shows as removed.'),
  unknown: withStatus('unknown', 'Files that are neither tracked nor ignored.'),
  tracked: withoutArguments(
    'Files under version control.',
    ({ context }) =>
      (path) =>
        context.has(path),
  ),
  exec: withoutArguments(
    'Executable files.',
    ({ context }) =>
      (path) =>
        context.flags(path) === 'x',
  ),
  symlink: withoutArguments(
    'Symbolic links.',
    ({ context }) =>
      (path) =>
        context.flags(path) === 'l',
  ),
  hgignore: withoutArguments(
    'Files that the ignore rules match, tracked or not.',
    (scope) => (path) => isIgnored(scope.context.repo, path),
  ),
  resolved: markedAs('resolved'),
  unresolved: markedAs('unresolved'),
  portable: withoutArguments('Files whose names Windows accepts.', () => (path) => !windowsProblem(path)),
  binary: withoutArguments('Files with a NUL byte.', (scope) => ofFile(scope, (file) => isBinary(file.data()))),
  copied: withoutArguments('Files that were copied from another.', (scope) =>
    ofFile(scope, (file) => (file.parents()[0]?.path ?? file.path) !== file.path),
  ),
  grep: {
    usage: 'regex',
    summary: 'Files whose content matches.',
    compile(scope, args) {
      const pattern = compileRegExp(
        onlyText(args, 'grep requires a pattern'),
        '',
        (reason) => new ParseError(`invalid match pattern: ${reason}`),
      );
      return ofFile(scope, (file) => pattern.test(toByteString(file.data())));
    },
  },
  size: {
    usage: 'range',
    summary: "Files by size: '1k', '< 20k', '>= .5MB' or '4k - 1MB'.",
    compile(scope, args) {
      const [least, most] = parseSizeRange(trim(onlyText(args, 'size requires an expression')));
      return ofFile(scope, ({ size }) => size >= least && size <= most);
    },
  },
  encoding: {
    usage: 'name',
    summary: 'Files that are valid in a character set.',
    compile(scope, args) {
      const name = onlyText(args, 'encoding requires an encoding name');
      const charset = findCharset(name);
      if (!charset) throw new HgError('ABORT', `unknown encoding '${name}'`);
      return ofFile(scope, (file) => charset.decode(toByteString(file.data())) !== undefined);
    },
  },
  eol: {
    usage: 'style',
    summary: 'Text files with dos, unix or mac line ends.',
    compile(scope, args) {
      const style = onlyText(args, 'eol requires a style name');
      return ofFile(
        scope,
        (file) =>
          Object.hasOwn(LINE_ENDS, style) &&
          !isBinary(file.data()) &&
          LINE_ENDS[style]!.test(toByteString(file.data())),
      );
    },
  },
  revs: {
    usage: 'revs, set',
    summary: 'Files that are in the set at any of the revisions.',
    compile(scope, args) {
      if (args.length !== 2) throw new ParseError('revs takes two arguments');
      const revs = scope.resolveRevs(textOf(args[0], 'first argument to revs must be a revision'));
      const tests = Array.from(revs, (rev) => scope.compile(args[1]!, scope.context.repo.context(rev)));
      return (path) => tests.some((test) => test(path));
    },
  },
  status: {
    usage: 'base, rev, set',
    summary: 'The set, with status taken from base to rev.',
    compile(scope, args) {
      if (args.length !== 3) throw new ParseError('status takes three arguments');
      const specs = ['first', 'second'].map((place, index) => {
        const complaint = `${place} argument to status must be a revision`;
        const spec = textOf(args[index], complaint);
        if (!spec) throw new ParseError(complaint);
        return spec;
      });
      const sides = specs.map((spec) => [...scope.resolveRevs(spec)]);
      // The two revisions are the ends of both sets together.
      const revs = [...new Set(sides.flat())];
      if (!revs.length) throw new HgError('INPUT', 'empty revision range');
      if (revs.length === 1 && sides.some((side) => !side.length))
        throw new HgError('INPUT', 'empty revision on one side of range');
      const { repo } = scope.context;
      return scope.compile(args[2]!, repo.context(revs.at(-1)!), repo.context(revs[0]!));
    },
  },
  lfs: withoutArguments('Committed files whose content lfs keeps outside the history.', ({ context }) => {
    if (!hasLfs(context)) throw unknownName('lfs', []);
    return (path) => isStoredElsewhere(context, path);
  }),
  subrepo: {
    usage: '[pattern]',
    summary: 'The folders of subrepositories.',
    compile(scope, args) {
      if (args.length > 1) throw new ParseError('subrepo takes at most one argument');
      const states = subrepoStates(scope.context);
      const test = args[0] ? scope.compile(args[0]) : () => true;
      return (path) => states.has(path) && test(path);
    },
  },
};

export const filesetPredicates: ReadonlyMap<string, FilesetPredicate> = new Map(Object.entries(BUILT_IN));
