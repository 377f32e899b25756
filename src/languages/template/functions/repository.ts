/** Functions that ask the repository or the configuration. */
import { toByteString } from '../../../foundation/base/bytes';
import { getOrAdd } from '../../../foundation/base/collections';
import { ConfigError, ParseError } from '../../../foundation/base/errors';
import { type ByteString, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { SETTINGS } from '../../../foundation/config/settings/table';
import {
  BOOLEAN,
  INTEGER,
  type SettingTable,
  type SettingType,
  TEXT,
} from '../../../foundation/config/settings/definition';
import { diffOptionsFromConfig } from '../../../foundation/diff/configured';
import { formatFilePatch } from '../../../foundation/diff/file-patch';
import { patchesBetween } from '../../../repository/changesets/changes';
import { comparedWith } from '../../../repository/changesets/presentation';
import { derived } from '../../../repository/derived';
import { independent } from '../../../repository/graph/graph';
import { externalData } from '../../../repository/names/external-data';
import { findByPrefix } from '../../../repository/names/names';
import type { Repository } from '../../../repository/repository';
import { matchFiles, queryRevs } from '../../revset/query';
import type { RevSet } from '../../revset/rev-set';
import { shortestHash } from '../../revset/short-hashes';
import type { Call, TemplateFunction } from '../call';
import { pathFromCurrentFolder } from '../keywords/files';
import { latestTagList } from '../keywords/names';
import { filesList } from '../lists';
import { Collection, Item, unwrap, type Value } from '../values';
import { applyMailmap } from './mailmap';
import { fillQuery } from './revset-format';

const queries = derived(() => new Map<ByteString, RevSet>());
const cachedQuery = (repo: Repository, spec: ByteString) =>
  getOrAdd(queries(repo), spec, () => queryRevs(repo, [spec]));

const mailmapOf = derived((repo) => {
  const working = repo.context(WORKING_REV);
  return repo.root.has('.mailmap') ? toByteString(working.file('.mailmap').data()) : '';
});

function revisionList(repo: Repository, revs: Iterable<Rev>, name: string): Collection {
  const toItem = (rev: Rev) => new Item(rev, { context: repo.context(rev), fields: { [name]: rev } });
  return new Collection(() => Array.from(revs, toItem), { kind: 'revset', holdsNumbers: true });
}

function subsetParents(call: Call): Value {
  const { repo } = call;
  const rev = call.integer(0, 'subsetparents expects an integer revision');
  const given = unwrap(call.value(1));
  if (!(given instanceof Collection) || given.options.kind !== 'revset')
    throw new ParseError('subsetparents expects a queried revset');
  const members = new Set(given.members);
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
  const patches = patchesBetween(comparedWith(context), context, diffOptionsFromConfig(ui.config, ui.isPlain()), {
    matcher,
  });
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
  return typeof rev === 'number' ? shortestHash(call.repo, call.repo.node(rev), least, queryRevs) : call.text(0);
}

function noteOf(call: Call): Value {
  const source = call.text(0);
  if (source) return externalData(call.repo, source).get(call.context.rev) ?? '';
  const { type, value } = call.args[0]!.tree;
  throw new ParseError(
    'empty data source specified',
    undefined,
    type === 'symbol' ? `did you mean extdata('${value}')?` : undefined,
  );
}

/** `given` reads the third argument, which takes the place of the setting's own default. `none` is for a setting without one. */
function setting(
  summary: string,
  type: SettingType<Value>,
  given: (call: Call) => Value,
  none: Value = null,
): TemplateFunction {
  const run = (call: Call) => {
    const section = call.text(0);
    const name = call.text(1);
    const fallback = call.has(2) ? given(call) : undefined;
    const configured = call.scope.ui.config.parsed(section, name, type);
    if (configured !== undefined || fallback !== undefined) return configured ?? fallback!;
    return defaultOf(`${section}.${name}`, type) ?? none;
  };
  return { usage: 'section, name[, default]', summary, arity: [2, 3], run };
}

function defaultOf(name: ByteString, type: SettingType<Value>): Value {
  const table: SettingTable = SETTINGS;
  const usual = table[name]?.default;
  if (typeof usual === 'boolean') return type === INTEGER ? Number(usual) : usual;
  if (typeof usual !== 'string' && typeof usual !== 'number') return null;
  const value = type.parse(String(usual));
  if (value === undefined) throw new ConfigError(`${name} is not a ${type.noun} ('${usual}')`);
  return value;
}

export const REPOSITORY_FUNCTIONS: Record<string, TemplateFunction> = {
  config: setting('A setting as text.', TEXT, (call) => call.value(2)),
  configbool: setting('A setting as a boolean.', BOOLEAN, (call) => call.boolean(2), false),
  configint: setting('A setting as a number.', INTEGER, (call) => call.integer(2, 'not an integer')),
  extdata: {
    usage: 'source',
    summary: 'The note that a source of the [extdata] section has for the changeset.',
    arity: [1, 1],
    parameters: ['source'],
    run: noteOf,
  },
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
    run: (call) => pathFromCurrentFolder(call.repo, call.text(0)),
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
