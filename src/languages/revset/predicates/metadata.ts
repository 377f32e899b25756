/** Predicates on a changeset's user, date, description and extra fields. */
import { toBytes, toHex } from '../../../foundation/base/bytes';
import { parseDateRange } from '../../../foundation/base/date-parse';
import { ParseError } from '../../../foundation/base/errors';
import { compileRegExp } from '../../../foundation/base/regexp';
import { firstLine, hexByte, words } from '../../../foundation/base/strings';
import type { ByteString, Rev } from '../../../foundation/base/types';
import { formatFilePatch } from '../../../foundation/diff/file-patch';
import { DEFAULT_CONTEXT } from '../../../foundation/diff/options';
import { parseSearchPattern, parseStringPattern } from '../../../foundation/match/string-pattern';
import { patchesBetween } from '../../../repository/changesets/changes';
import type { Context } from '../../../repository/changesets/context';
import { isKnownSymbol, resolveSymbol } from '../../../repository/names/names';
import { phaseOf } from '../../../repository/names/phases';
import type { Repository } from '../../../repository/repository';
import { subrepoStates } from '../../../repository/changesets/subrepo-state';
import { nameArguments, textOf } from '../../syntax/calls';
import { branch, leaf } from '../../syntax/parser';
import { type Call, changesetsWhere, expectArguments, fixedSet, onlySet, onlyText, type Predicate } from '../call';

/** A predicate that takes one string, and reads every changeset. */
function textPredicate(
  usage: string,
  summary: string,
  prepare: (text: ByteString, repo: Repository) => (context: Context) => unknown,
  name?: string,
): Predicate {
  return {
    usage,
    summary,
    cost: 10,
    run: (call) => changesetsWhere(call, prepare(onlyText(call, `${name ?? call.name} requires a string`), call.repo)),
  };
}

const searchable = ({ changedFiles, user, description }: Context) => [description, user, ...changedFiles];

export function keywordTest(keyword: ByteString, { ui, changelog }: Repository): (context: Context) => boolean {
  const wanted = ui.encoding.lower(keyword);
  // Searching a changeset's unparsed text rules most out. One with other bytes than ASCII is always looked at in full.
  const hint = new RegExp(`${wanted.replace(/\W/g, (byte) => `\\x${hexByte(byte)}`)}|[^\\0-\\x7f]`, 'i');
  const mayMatch = ({ rev }: Context) => rev < 0 || rev >= changelog.length || hint.test(changelog.text(rev) ?? wanted);
  return (context) => mayMatch(context) && searchable(context).some((text) => ui.encoding.lower(text).includes(wanted));
}

export function userTest(pattern: ByteString, { ui }: Repository): (context: Context) => boolean {
  const matches = parseSearchPattern(pattern, ui.encoding);
  return ({ user }) => matches(user);
}

/** A transplant stores its source's node as bytes, and not in hex. */
const BINARY_NODE_SIZE = 20;

/** The changeset that a graft, transplant or rebase copied. */
function sourceOf(repo: Repository, rev: Rev): Rev | undefined {
  const { extra } = repo.context(rev);
  const values = ['source', 'transplant_source', 'rebase_source'].flatMap((key) => extra.get(key) ?? []);
  const nodes = values.map((value) => (value.length === BINARY_NODE_SIZE ? toHex(toBytes(value)) : value));
  const known = nodes.find((node) => isKnownSymbol(repo, node));
  return known === undefined ? undefined : resolveSymbol(repo, known);
}

/** The sources of a copy, nearest first. */
function sourcesOf(repo: Repository, rev: Rev): Rev[] {
  const sources: Rev[] = [];
  let source = sourceOf(repo, rev);
  while (source !== undefined && !sources.includes(source)) {
    sources.push(source);
    source = sourceOf(repo, source);
  }
  return sources;
}

const setOrAll = (call: Call) => call.evaluate(onlySet(call) ?? branch('call', [leaf('symbol', 'all')]));

const FIELDS: Record<string, (context: Context) => unknown> = {
  phase: ({ repo, rev }) => phaseOf(repo, rev),
  parents: ({ repo, rev }) => repo.parents(rev),
  user: ({ user }) => user,
  date: ({ date }) => date,
  branch: ({ branch }) => branch,
  summary: ({ description }) => firstLine(description),
  files: ({ changedFiles }) => changedFiles,
  description: ({ description }) => description,
  substate: (context) => [...subrepoStates(context)],
  diff: (context) =>
    Array.from(patchesBetween(context.p1, context, { context: DEFAULT_CONTEXT, git: true, text: true }), ([, patch]) =>
      formatFilePatch(patch),
    ),
};
const FIELD_GROUPS: Record<string, string[]> = {
  metadata: ['user', 'description', 'date'],
  author: ['user'],
  diff: ['files', 'diff'],
};

function matching(call: Call) {
  const [set, list] = expectArguments(call, 1, 2, 'matching takes 1 or 2 arguments');
  const samples = Array.from(call.evaluate(set), (rev) => call.repo.context(rev));
  const names = list ? words(textOf(list, 'matching requires a string as its second argument')) : ['metadata'];
  const fields = names.flatMap((name) => (Object.hasOwn(FIELD_GROUPS, name) ? FIELD_GROUPS[name]! : name));
  const unknown = fields.find((name) => !Object.hasOwn(FIELDS, name));
  if (unknown !== undefined) throw new ParseError(`unexpected field name passed to matching: ${unknown}`);
  // The table lists the cheap fields first, so a diff is made only for changesets that agree in all else.
  const getters = Object.keys(FIELDS)
    .filter((name) => fields.includes(name))
    .map((name) => (context: Context) => JSON.stringify(FIELDS[name]!(context)));
  const wanted = samples.map((sample) => getters.map((get) => get(sample)));
  return changesetsWhere(call, (context) =>
    wanted.some((values) => getters.every((get, index) => get(context) === values[index])),
  );
}

const author = textPredicate('pattern', 'Changesets whose user contains the text, in any case.', userTest, 'author');

export const METADATA_PREDICATES: Record<string, Predicate> = {
  author,
  user: author,
  keyword: textPredicate(
    'text',
    'Changesets with the text in their description, user or file names, in any case.',
    keywordTest,
  ),
  desc: textPredicate('pattern', 'Changesets whose description contains the text, in any case.', (pattern, { ui }) => {
    const matches = parseSearchPattern(pattern, ui.encoding);
    return ({ description }) => matches(description);
  }),
  grep: textPredicate(
    'regex',
    'Changesets whose description, user or file names match the expression. Case counts.',
    (source) => {
      const pattern = compileRegExp(source, '', (reason) => new ParseError(`invalid match pattern: ${reason}`));
      return (context) => searchable(context).some((text) => pattern.test(text));
    },
  ),
  date: textPredicate('range', 'Changesets in a range of dates.', (spec, { ui }) => {
    const isWithin = parseDateRange(spec, ui.host.now());
    return ({ date }) => isWithin(date.time);
  }),
  closed: fixedSet(
    'Changesets that close a branch.',
    (call) => changesetsWhere(call, ({ closesBranch }) => closesBranch),
    10,
  ),
  matching: {
    usage: 'set[, fields]',
    summary:
      'Changesets equal to a member in some fields: metadata, user, date, description, summary, branch, files, diff, phase, parents, substate.',
    cost: 10,
    run: matching,
  },
  extra: {
    usage: 'label[, pattern]',
    summary: 'Changesets with an extra field.',
    cost: 10,
    run(call) {
      const { label, value } = nameArguments('extra', call.args, ['label', 'value']);
      if (!label) throw new ParseError('extra takes at least 1 argument');
      const key = textOf(label, 'first argument to extra must be a string');
      const pattern = parseStringPattern(value ? textOf(value, 'second argument to extra must be a string') : 're:');
      return changesetsWhere(call, ({ extra }) => extra.has(key) && pattern.matches(extra.get(key)!));
    },
  },
  converted: {
    usage: '[id]',
    summary: 'Changesets that came from another system.',
    cost: 10,
    run(call) {
      const [id] = expectArguments(call, 0, 1, 'converted takes one or no arguments');
      const prefix = id ? textOf(id, 'converted requires a revision') : '';
      return changesetsWhere(call, ({ extra }) => extra.get('convert_revision')?.startsWith(prefix));
    },
  },
  destination: {
    usage: '[set]',
    summary: 'Copies of the members, made by graft, transplant or rebase.',
    cost: 10,
    run(call) {
      const sources = setOrAll(call);
      return call.subset.filter((rev) => sourcesOf(call.repo, rev).some((source) => sources.has(source)));
    },
  },
  origin: {
    usage: '[set]',
    summary: 'The first sources of the members that are such copies.',
    cost: 10,
    run: (call) => call.subset.among([...setOrAll(call)].flatMap((rev) => sourcesOf(call.repo, rev).slice(-1))),
  },
};
