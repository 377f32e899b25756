/** Functions that ask the repository or the configuration. */
import { toByteString } from '../../../foundation/base/bytes';
import { getOrAdd } from '../../../foundation/base/collections';
import { ParseError } from '../../../foundation/base/errors';
import { relativePath } from '../../../foundation/base/paths';
import { type ByteString, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { BOOLEAN, INTEGER } from '../../../foundation/config/settings/definition';
import { diffOptionsFromConfig } from '../../../foundation/diff/configured';
import { formatFilePatch } from '../../../foundation/diff/file-patch';
import { patchesBetween } from '../../../repository/changesets/changes';
import { derived } from '../../../repository/derived';
import { independent } from '../../../repository/graph/graph';
import { findByPrefix, shortestPrefix } from '../../../repository/names/names';
import type { Repository } from '../../../repository/repository';
import { quoteRevset } from '../../revset/parser';
import { matchFiles, queryRevs } from '../../revset/query';
import type { RevSet } from '../../revset/rev-set';
import type { Call, TemplateFunction } from '../call';
import { latestTagList } from '../keywords/names';
import { filesList } from '../lists';
import { Collection, Item, toInteger, toText, unwrap, type Value } from '../values';
import { applyMailmap } from './mailmap';

const queries = derived(() => new Map<ByteString, RevSet>());
const cachedQuery = (repo: Repository, spec: ByteString) =>
  getOrAdd(queries(repo), spec, () => queryRevs(repo, [spec]));

const mailmapOf = derived((repo) => {
  const working = repo.context(WORKING_REV);
  return repo.root.has('.mailmap') ? toByteString(working.file('.mailmap').data()) : '';
});

function formatOperand(kind: string, value: Value): ByteString {
  if (kind === 'd') return `rev(${toInteger(value, 'invalid argument for revspec')})`;
  return kind === 's' ? quoteRevset(toText(value)) : `(${toText(value)})`;
}

/** Fills `%d` (a number), `%s` (a string), `%r` (a revset) and their list forms such as `%ld`. */
function fillQuery(query: ByteString, values: Value[]): ByteString {
  const filled = query.replace(/%(l?)([^]?)/g, (_, isList: string, kind: string) => {
    if (kind === '%' && !isList) return kind;
    if (!kind) throw new ParseError('incomplete revspec format character');
    if (!values.length) throw new ParseError('missing argument for revspec');
    if (!'dsr'.includes(kind)) throw new ParseError(`unexpected revspec format character ${kind}`);
    const value = unwrap(values.shift()!);
    if (!isList) return formatOperand(kind, value);
    if (!(value instanceof Collection)) throw new ParseError('invalid argument for revspec');
    return `(${value.members.map((member) => formatOperand(kind, member)).join(' or ') || 'none()'})`;
  });
  if (values.length) throw new ParseError('too many revspec arguments specified');
  return filled;
}

function revisionList(repo: Repository, revs: Iterable<Rev>, name: string): Collection {
  const toItem = (rev: Rev) => new Item(rev, { context: repo.context(rev), fields: { [name]: rev } });
  return new Collection(() => Array.from(revs, toItem), { holdsNumbers: true });
}

function subsetParents(call: Call): Value {
  const { repo } = call;
  const rev = call.integer(0, 'subsetparents expects an integer revision');
  const given = unwrap(call.value(1));
  const members = given instanceof Collection ? new Set(given.members) : cachedQuery(repo, toText(given));
  const found = new Set<Rev>();
  const seen = new Set<Rev>();
  const pending = members.has(rev) ? repo.parents(rev).reverse() : [];
  while (pending.length) {
    const next = pending.pop()!;
    if (seen.has(next)) continue;
    seen.add(next);
    if (members.has(next)) found.add(next);
    else pending.push(...repo.parents(next).reverse());
  }
  const nearest = new Set(independent(repo, [...found]));
  return revisionList(
    repo,
    [...found].filter((parent) => nearest.has(parent)),
    'parent',
  );
}

function patchOf(call: Call): Value {
  const { context } = call;
  const { ui } = call.scope;
  const patternsAt = (index: number) => [call.text(index).trim()].filter(Boolean);
  const matcher = matchFiles(context, { include: patternsAt(0), exclude: patternsAt(1) });
  const patches = patchesBetween(context.p1, context, diffOptionsFromConfig(ui.config, ui.isPlain()), { matcher });
  return Array.from(patches, ([, patch]) => formatFilePatch(patch)).join('');
}

function matchingFiles(call: Call): Value {
  const matcher = matchFiles(call.context, { patterns: [call.text(0)], defaultKind: 'glob' });
  return filesList(call.scope, call.context.paths(matcher), 'file');
}

function revset(call: Call): Value {
  const { repo } = call;
  const values = call.args.slice(1).map((_, index) => call.value(index + 1));
  const revs = values.length ? queryRevs(repo, [fillQuery(call.text(0), values)]) : cachedQuery(repo, call.text(0));
  return revisionList(repo, revs, 'revision');
}

function shortest(call: Call): Value {
  const least = call.has(1) ? call.integer(1, 'shortest() expects an integer minlength') : 4;
  const rev = findByPrefix(call.repo, call.text(0));
  return typeof rev === 'number' ? shortestPrefix(call.repo, call.repo.node(rev), least) : call.text(0);
}

function setting(
  summary: string,
  read: (call: Call, section: ByteString, name: ByteString) => Value | undefined,
  fallback: (call: Call) => Value,
): TemplateFunction {
  return {
    usage: 'section, name[, default]',
    summary,
    arity: [2, 3],
    run: (call) => read(call, call.text(0), call.text(1)) ?? fallback(call),
  };
}

export const REPOSITORY_FUNCTIONS: Record<string, TemplateFunction> = {
  config: setting(
    'A setting as text.',
    ({ scope }, ...key) => scope.ui.config.get(...key),
    (call) => call.value(2),
  ),
  configbool: setting(
    'A setting as a boolean.',
    ({ scope }, ...key) => scope.ui.config.parsed(...key, BOOLEAN),
    (call) => call.boolean(2),
  ),
  configint: setting(
    'A setting as a number.',
    ({ scope }, ...key) => scope.ui.config.parsed(...key, INTEGER),
    (call) => (call.has(2) ? call.integer(2, 'not an integer') : null),
  ),
  diff: {
    usage: '[include[, exclude]]',
    summary: 'The patch of the changeset.',
    arity: [0, 2],
    miscounted: () => 'diff expects zero, one, or two arguments',
    run: patchOf,
  },
  files: { usage: 'pattern', summary: 'The matching files of the changeset.', arity: [1, 1], run: matchingFiles },
  latesttag: {
    usage: '[pattern]',
    summary: 'The latest matching tags. Inside %: tag, distance and changes.',
    arity: [0, 1],
    miscounted: () => 'latesttag expects at most one argument',
    run: (call) => latestTagList(call.scope, call.context, call.has(0) ? call.text(0) : undefined),
  },
  mailmap: {
    usage: 'user',
    summary: 'The user as .mailmap corrects it.',
    arity: [1, 1],
    run: (call) => applyMailmap(mailmapOf(call.repo), call.text(0)),
  },
  relpath: {
    usage: 'path',
    summary: 'A path of the repository, from the current folder.',
    arity: [1, 1],
    run: (call) => relativePath(call.scope.ui.host.cwd, call.repo.root.join(call.text(0))),
  },
  revset: {
    usage: 'query[, ...]',
    summary: 'The changesets of a revset, with %d and %s filled in.',
    arity: [1, Infinity],
    miscounted: () => 'revset expects one or more arguments',
    run: revset,
  },
  shortest: {
    usage: 'node[, least=4]',
    summary: 'The shortest start of a hash that is unambiguous.',
    arity: [1, 2],
    miscounted: () => 'shortest() expects one or two arguments',
    run: shortest,
  },
  subsetparents: {
    usage: 'rev, revset',
    summary: 'The nearest ancestors that are in a revset.',
    arity: [2, 2],
    run: subsetParents,
  },
};
