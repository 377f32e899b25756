/** Predicates on the files of a changeset. */
import { NO_BYTES } from '../../../foundation/base/bytes';
import { lazy } from '../../../foundation/base/collections';
import { ParseError } from '../../../foundation/base/errors';
import { compileRegExp, escapeRegExp } from '../../../foundation/base/regexp';
import { parseBoolean } from '../../../foundation/base/strings';
import { type ByteString, NULL_REV, type Rev, WORKING_REV } from '../../../foundation/base/types';
import type { Matcher } from '../../../foundation/match/matcher';
import { patternKind } from '../../../foundation/match/patterns';
import { toRepoPath } from '../../../foundation/match/repo-path';
import { parseStringPattern } from '../../../foundation/match/string-pattern';
import { TextSearch } from '../../../repository/files/content-search';
import type { Context } from '../../../repository/changesets/context';
import { followFiles, linkedRevs } from '../../../repository/files/file-history';
import { allParents, firstParent, StoredFile } from '../../../repository/files/file-version';
import { firstParentsOnly } from '../../../repository/graph/graph';
import { type LineRange, rangeAncestors, rangeDescendants, toLineRange } from '../../../repository/files/line-range';
import { compareContexts } from '../../../repository/changesets/status';
import { changedSubrepos } from '../../../repository/changesets/subrepo-state';
import { workingParentRevs } from '../../../repository/working-parents';
import { whitespaceFromConfig } from '../../../foundation/diff/configured';
import { nameArguments, textOf } from '../../syntax/calls';
import type { Tree } from '../../syntax/parser';
import {
  type Call,
  changesetsWhere,
  committedOnly,
  expectArguments,
  integerRange,
  onlyText,
  type Predicate,
} from '../call';
import { ancestorSet } from '../generations';
import { RevSet, WalkedSet } from '../rev-set';

/** A fileset means something else in each changeset. Other patterns are compiled once. */
function patternMatcher(call: Call, pattern: ByteString): (context: Context) => Matcher {
  const compile = (context: Context) => call.matcher(context, { patterns: [pattern], defaultKind: 'glob' });
  const fixed = lazy(() => compile(call.repo.context(NULL_REV)));
  return patternKind(pattern) === 'set' ? compile : fixed;
}

const plainPath = ({ repo }: Call, name: ByteString) => toRepoPath(repo.root, repo.ui.host.cwd, name, false);

function filePredicate(summary: string, test: (context: Context, matcher: Matcher) => boolean): Predicate {
  return {
    usage: 'pattern',
    summary,
    cost: 30,
    run(call) {
      const matcherFor = patternMatcher(call, onlyText(call, `${call.name} requires a pattern`));
      return changesetsWhere(call, (context) => test(context, matcherFor(context)));
    },
  };
}

const touches = ({ changedFiles }: Context, matcher: Matcher) => changedFiles.some((path) => matcher.matches(path));

const changesAs = (kind: 'added' | 'modified' | 'removed', summary: string) =>
  filePredicate(
    summary,
    (context, matcher) => touches(context, matcher) && compareContexts(context.p1, context, matcher)[kind].length > 0,
  );

function follow(call: Call, firstParents: boolean): RevSet {
  const { repo } = call;
  const { file, startrev } = nameArguments(call.name, call.args, ['file', 'startrev']);
  const given = startrev && [...call.evaluate(startrev)];
  if (!file)
    return call.subset.and(
      ancestorSet(firstParents ? firstParentsOnly(repo) : repo, given ?? [workingParentRevs(repo)[0]]),
    );
  const pattern = textOf(file, `${call.name} expected a pattern`);
  const versions = (given ?? [workingParentRevs(repo)[0]]).flatMap((rev) => {
    const context = repo.context(rev);
    const matcher = call.matcher(given ? context : repo.context(WORKING_REV), {
      patterns: [pattern],
      defaultKind: 'path',
    });
    return context.paths(matcher).map((path) => context.file(path));
  });
  return call.subset.and(new WalkedSet(revsOf(followFiles(versions, firstParents ? firstParent : allParents)), true));
}

function* revsOf(steps: Iterable<[Rev, unknown]>): Generator<Rev> {
  for (const [rev] of steps) yield rev;
}

function lineRangeOf(lines: Tree): LineRange {
  const notIntegers = 'line range bounds must be integers';
  const [first, last] = integerRange(lines, 'followlines expects a line number or a range', notIntegers);
  if (first === undefined || last === undefined) throw new ParseError(notIntegers);
  return toLineRange(first, last);
}

/** The file and the lines are given by position only, and the others by name only. */
function followLinesArguments({ args }: Call) {
  const firstNamed = args.findIndex(({ type }) => type === 'keyvalue');
  const namedAt = firstNamed < 0 ? args.length : firstNamed;
  const [file, lines, ...surplus] = args.slice(0, namedAt);
  if (!file) throw new ParseError('followlines takes at least 1 positional arguments');
  const named = nameArguments('followlines', args.slice(namedAt), ['startrev', 'descend']);
  if (!lines || surplus.length) throw new ParseError('followlines requires a line range');
  return { file, lines, ...named };
}

function followLines(call: Call): RevSet {
  const { repo } = call;
  const { file, lines, startrev, descend } = followLinesArguments(call);
  const starts = startrev ? call.evaluate(startrev).take(2) : [workingParentRevs(repo)[0]];
  if (starts.length !== 1) throw new ParseError('followlines expects exactly one revision');
  const start = repo.context(starts[0]!);
  const pattern = textOf(file, 'followlines requires a pattern');
  const paths = patternKind(pattern)
    ? start.paths(call.matcher(start, { patterns: [pattern] }))
    : [plainPath(call, pattern)];
  if (paths.length !== 1) throw new ParseError('followlines expects exactly one file');
  const range = lineRangeOf(lines);
  const version = start.file(paths[0]!);
  const descends = descend ? parseBoolean(descend.type === 'symbol' ? descend.value : '') : false;
  if (descends === undefined) throw new ParseError('descend argument must be a boolean');
  const options = whitespaceFromConfig(repo.ui.config, 'diff');
  if (descends) committedOnly(starts);
  const found =
    descends && version instanceof StoredFile
      ? rangeDescendants(repo, version, range, options)
      : rangeAncestors(version, range, options);
  return call.subset.among(Array.from(found, (step) => step.version.rev));
}

export const FILE_PREDICATES: Record<string, Predicate> = {
  file: { ...filePredicate('Changesets that touch a matching file.', touches), cost: 10 },
  adds: changesAs('added', 'Changesets that add a matching file.'),
  modifies: changesAs('modified', 'Changesets that modify a matching file.'),
  removes: changesAs('removed', 'Changesets that remove a matching file.'),
  contains: {
    usage: 'pattern',
    summary: 'Changesets that have a matching file.',
    cost: 100,
    run(call) {
      const pattern = onlyText(call, 'contains requires a pattern');
      if (!patternKind(pattern)) return changesetsWhere(call, (context) => context.has(plainPath(call, pattern)));
      const matcherFor = patternMatcher(call, pattern);
      return changesetsWhere(call, (context) => context.paths(matcherFor(context)).length);
    },
  },
  filelog: {
    usage: 'pattern',
    summary: "Changesets in a file's own log. Faster than file(), but without removals.",
    run(call) {
      const pattern = onlyText(call, 'filelog requires a pattern');
      const working = call.repo.context(WORKING_REV);
      const paths = patternKind(pattern)
        ? working.paths(call.matcher(working, { patterns: [pattern] }))
        : [plainPath(call, pattern)];
      return call.subset.among(paths.flatMap((path) => linkedRevs(call.repo, path)));
    },
  },
  follow: {
    usage: '[pattern[, startrev]]',
    summary: 'The history of files across copies, or of the working directory.',
    run: (call) => follow(call, false),
  },
  _followfirst: { summary: '', run: (call) => follow(call, true) },
  followlines: {
    usage: 'file, from:to[, startrev=., descend=False]',
    summary: 'Changesets that changed a range of lines.',
    run: followLines,
  },
  diffcontains: {
    usage: 'pattern',
    summary: 'Changesets that add or remove a line with the text.',
    cost: 110,
    run(call) {
      const { pattern } = nameArguments('diffcontains', call.args, ['pattern']);
      if (!pattern) throw new ParseError('diffcontains takes at least 1 argument');
      const text = textOf(pattern, 'diffcontains requires a string pattern');
      const { literal } = parseStringPattern(text);
      const compiled = compileRegExp(
        literal === undefined ? text.slice('re:'.length) : escapeRegExp(literal),
        'm',
        (reason) => new ParseError(reason),
      );
      const linesIn = (context: Context, path: ByteString) =>
        new TextSearch(context.has(path) ? context.file(path).data() : NO_BYTES, compiled);
      return changesetsWhere(call, (context) =>
        context.changedFiles.some(
          (path) => context.has(path) && linesIn(context, path).changesSince(linesIn(context.p1, path)).length,
        ),
      );
    },
  },
  subrepo: {
    usage: '[pattern]',
    summary: "Changesets in which the pinned state of a subrepository differs from the parent's.",
    cost: 30,
    run(call) {
      const [name] = expectArguments(call, 0, 1, 'subrepo takes at most one argument');
      const pattern = parseStringPattern(name ? textOf(name, 'subrepo requires a pattern') : 're:');
      const changesState = (context: Context) => context.changedFiles.includes('.hgsubstate');
      return changesetsWhere(
        call,
        (context) => changesState(context) && (!name || changedSubrepos(context).some((path) => pattern.matches(path))),
      );
    },
  },
};
