/** Converts line ends between the store and the working folder, by the rules of `.hgeol`. */
import { type Bytes, toBytes, toByteString } from '../../foundation/base/bytes';
import { range } from '../../foundation/base/collections';
import { decodeUserFile } from '../../foundation/base/encoding';
import { HgError } from '../../foundation/base/errors';
import { asNode, type ByteString, type RepoPath } from '../../foundation/base/types';
import type { Matcher } from '../../foundation/match/matcher';
import type { AddOn } from '../../repository/add-ons';
import type { Context } from '../../repository/changesets/context';
import { dirstateOf } from '../../repository/dirstate/dirstate';
import { headsOf } from '../../repository/graph/graph';
import { resolveSymbol } from '../../repository/names/names';
import type { Repository } from '../../repository/repository';
import { changing } from '../../repository/transactions/locks';
import { setState } from '../../repository/workdir/tracking';
import type { Behaviour } from '../framework/extension';
import { type Ending, hasOtherEnding, isMixed, parseRules, type Rules, RULES_FILE } from './eol-rules';
import { includingMatcher, NO_FILES, rootedMatcher } from './patterns';
import { extensionSetting } from './settings';

const SOURCE = 'eol';
const UPDATE_HOOK = 'python:hgext.eol.preupdate';
const FILTER_NAMES = { '\n': 'to-lf', '\r\n': 'to-crlf' };

function readRules({ ui }: Repository, bytes: Bytes | undefined): Rules | undefined {
  const native = extensionSetting(ui.config, 'eol.native');
  return bytes && parseRules(decodeUserFile(bytes), native, (message) => ui.warn(message));
}

const rulesFileIn = (context: Context) => (context.has(RULES_FILE) ? context.file(RULES_FILE).data() : undefined);

/** The rules become entries of `[encode]` and `[decode]`, after the user's own, and in place of earlier rules. */
function applyRules({ ui }: Repository, { patterns, ignored, settings }: Rules): void {
  const { config } = ui;
  for (const warning of ignored.values()) ui.warn(warning);
  for (const [section, side] of [
    ['decode', 'working'],
    ['encode', 'stored'],
  ] as const) {
    const earlier = [...config.section(section)].filter(([, { source }]) => source === SOURCE);
    for (const [pattern] of earlier) if (!ignored.has(pattern)) config.unset(section, pattern);
    for (const [pattern, { [side]: ending }] of patterns)
      config.set(section, pattern, ending ? FILTER_NAMES[ending] : 'is-binary', SOURCE);
  }
  for (const [name, value] of settings) config.set('eol', name, value, SOURCE);
}

/** The files that some rule names, or all if none does, but for those that a rule calls binary. */
function convertedFiles(repo: Repository, rules: Rules | undefined): Matcher {
  if (!rules) return NO_FILES;
  const patternsWhere = (isText: boolean) =>
    rules.styleNames.flatMap(([pattern, name]) => ((name !== 'BIN') === isText ? [pattern] : []));
  return includingMatcher(repo, patternsWhere(true), patternsWhere(false));
}

function convert({ ui }: Repository, data: Bytes, ending: Ending): Bytes {
  if (data.includes(0)) return data;
  const text = toByteString(data);
  if (isMixed(text) && extensionSetting(ui.config, 'eol.only-consistent')) return data;
  const whole = extensionSetting(ui.config, 'eol.fix-trailing-newline') && /[^\n]$/.test(text) ? `${text}\n` : text;
  return toBytes(whole.replace(/\r*\n/g, ending));
}

function findWrongEndings(context: Context, paths: readonly RepoPath[]): ByteString[] {
  const { repo } = context;
  const rules = (readRules(repo, rulesFileIn(context))?.patterns ?? []).map(([pattern, { stored }]) => ({
    stored,
    matcher: rootedMatcher(repo, [pattern]),
  }));
  return paths.flatMap((path) => {
    const wanted = context.has(path) ? rules.find(({ matcher }) => matcher.matches(path))?.stored : undefined;
    if (!wanted || !hasOtherEnding(toByteString(context.file(path).data()), wanted)) return [];
    return `  ${path} in ${context.shortName} should not have ${wanted === '\n' ? 'CRLF' : 'LF'} line endings`;
  });
}

/** For the hooks that refuse changesets with other line ends than their own `.hgeol` asks for. */
function checkArrivals({ unfiltered: repo }: Repository, node: ByteString, onlyHeads: boolean): void {
  const revs = range(repo.changelog.rev(asNode(node)), repo.length);
  const touched = [...new Set(revs.flatMap((rev) => repo.context(rev).changedFiles))].sort();
  const complaints = (onlyHeads ? headsOf(repo, revs) : revs)
    .map((rev) => repo.context(rev))
    .flatMap((context) => findWrongEndings(context, onlyHeads ? touched : context.changedFiles));
  if (complaints.length) throw new HgError('ABORT', `end-of-line check failed:\n${complaints.sort().join('\n')}`);
}

function attach(repo: Repository): AddOn {
  const { ui, root } = repo;
  let converted = convertedFiles(repo, undefined);
  const load = (file: Bytes | undefined) => {
    const rules = readRules(repo, file);
    if (rules) applyRules(repo, rules);
    converted = convertedFiles(repo, rules);
  };
  load(root.hasFolder(RULES_FILE) ? undefined : root.read(RULES_FILE));
  if (ui.config.section('patch').get('eol')?.source !== '--config') ui.config.set('patch', 'eol', 'auto', SOURCE);
  ui.config.set('hooks', 'preupdate.eol', UPDATE_HOOK, SOURCE);
  const checkHeads = (_: string, { node }: Record<string, ByteString>) => checkArrivals(repo, node!, true);
  const toLf = (data: Bytes) => convert(repo, data, '\n');
  const toCrlf = (data: Bytes) => convert(repo, data, '\r\n');
  return {
    namedFilters: {
      'to-lf': toLf,
      'to-crlf': toCrlf,
      'is-binary': (data) => data,
      'cleverencode:': toLf,
      'cleverdecode:': toCrlf,
    },
    beforeChangeset(paths, read) {
      // Without `eol.only-consistent` a working file comes here converted, but one that an amend keeps does not.
      for (const path of paths.filter((one) => converted.matches(one)).sort()) {
        const data = read(path)?.data;
        if (data && !data.includes(0) && isMixed(toByteString(data)))
          throw new HgError('ABORT', `inconsistent newline style in ${path}\n`);
      }
    },
    namedHooks: {
      [UPDATE_HOOK]: (_, { parent1 }) =>
        load(rulesFileIn(repo.unfiltered.context(resolveSymbol(repo.unfiltered, parent1!)))),
      'python:hgext.eol.hook': checkHeads,
      'python:hgext.eol.checkheadshook': checkHeads,
      'python:hgext.eol.checkallhook': (_, { node }) => checkArrivals(repo, node!, false),
    },
  };
}

/** Returns a function that gives a file's style under the rules in `text`. */
function styleFinder(repo: Repository, text: ByteString): (path: RepoPath) => ByteString | undefined {
  // A mistake in the rules is reported where they are applied.
  const names = parseRules(text, undefined, () => undefined)?.styleNames ?? [];
  const rules = names.map(([pattern, name]) => ({ name, matcher: rootedMatcher(repo, [pattern]) }));
  return (path) => rules.find(({ matcher }) => matcher.matches(path))?.name;
}

/** A new style can make a clean file modified, so it must be compared again. `.hg/eol.cache` has the last rules used. */
async function recheckAfterNewRules(repo: Repository): Promise<void> {
  const { root, hg } = repo;
  const now = root.readString(RULES_FILE);
  if (!root.has(RULES_FILE) || now === hg.readString('eol.cache') || repo.options.whyReadOnly) return;
  const before = hg.readString('eol.cache');
  const oldStyleOf = styleFinder(repo, before);
  const newStyleOf = styleFinder(repo, now);
  const isAffected = (path: RepoPath) => !before || oldStyleOf(path) !== newStyleOf(path);
  await changing(repo, () => {
    for (const [path, entry] of dirstateOf(repo).entries)
      if (entry.shape && isAffected(path)) setState(repo, path, entry);
    hg.write('eol.cache', now);
  });
}

export default {
  attach,
  wrappers: {
    async '*'({ repo }, proceed) {
      if (repo) await recheckAfterNewRules(repo);
      return proceed();
    },
  },
} satisfies Behaviour;
