/** `.hgeol` says under `[patterns]` which files have LF, CRLF or native line ends, and under `[repository]` how native ones are stored. */
import { type Bytes, toBytes, toByteString } from '../../foundation/base/bytes';
import { range } from '../../foundation/base/collections';
import { decodeUserFile } from '../../foundation/base/encoding';
import { ConfigError, HgError } from '../../foundation/base/errors';
import { type ByteString, type RepoPath, WORKING_REV } from '../../foundation/base/types';
import { Config } from '../../foundation/config/config';
import { parseHgrc } from '../../foundation/config/hgrc';
import type { Matcher } from '../../foundation/match/matcher';
import type { AddOn } from '../../repository/add-ons';
import type { Context } from '../../repository/changesets/context';
import { dirstateOf } from '../../repository/dirstate/dirstate';
import { headsOf } from '../../repository/graph/graph';
import type { Repository } from '../../repository/repository';
import { changing } from '../../repository/transactions/locks';
import { setState } from '../../repository/workdir/tracking';
import type { Behaviour } from '../framework/extension';
import { rootedMatcher } from './patterns';
import { extensionSetting } from './settings';

type Ending = '\n' | '\r\n';

interface Rule {
  matcher: Matcher;
  /** Missing for files that are left alone. */
  stored?: Ending;
  working?: Ending;
}

const FILE = '.hgeol';
const endingOf = (style: ByteString | undefined): Ending => (style?.toUpperCase() === 'CRLF' ? '\r\n' : '\n');
const isMixed = (text: ByteString) => text.includes('\r\n') && /(?<!\r)\n/.test(text);

function parseRules(repo: Repository, bytes: Bytes | undefined): Rule[] {
  const { ui } = repo;
  const file = new Config();
  try {
    if (bytes) parseHgrc(file, decodeUserFile(bytes), FILE, () => undefined);
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    ui.warn(`warning: ignoring .hgeol file due to parse error at ${error.location}: ${error.message}\n`);
    return [];
  }
  const styles: Record<string, Omit<Rule, 'matcher'>> = {
    BIN: {},
    LF: { stored: '\n', working: '\n' },
    CRLF: { stored: '\r\n', working: '\r\n' },
    NATIVE: {
      stored: endingOf(file.get('repository', 'native')),
      working: endingOf(extensionSetting(ui.config, 'eol.native')),
    },
  };
  const rules = [...file.section('patterns')].flatMap(([pattern, { value, source }]) => {
    const style = Object.hasOwn(styles, value.toUpperCase()) ? styles[value.toUpperCase()] : undefined;
    if (!style) ui.warn(`ignoring unknown EOL style '${value}' from ${source}\n`);
    return style ? [{ ...style, matcher: rootedMatcher(repo, [pattern]) }] : [];
  });
  return [{ matcher: rootedMatcher(repo, ['.hg*']) }, ...rules];
}

const rulesIn = (context: Context) =>
  parseRules(context.repo, context.has(FILE) ? context.file(FILE).data() : undefined);
const ruleFor = (rules: Rule[], path: RepoPath) => rules.find(({ matcher }) => matcher.matches(path));

function convert({ ui }: Repository, data: Bytes, ending: Ending | undefined): Bytes {
  if (!ending || data.includes(0)) return data;
  const text = toByteString(data);
  if (isMixed(text) && extensionSetting(ui.config, 'eol.only-consistent')) return data;
  const whole = extensionSetting(ui.config, 'eol.fix-trailing-newline') && /[^\n]$/.test(text) ? `${text}\n` : text;
  return toBytes(whole.replace(/\r*\n/g, ending));
}

/** For the hooks that refuse changesets with other line ends than their own `.hgeol` asks for. */
function checkArrivals({ unfiltered: repo }: Repository, node: ByteString, onlyHeads: boolean): void {
  const revs = range(repo.changelog.rev(node), repo.length);
  const touched = [...new Set(revs.flatMap((rev) => repo.context(rev).changedFiles))].sort();
  const complaints = (onlyHeads ? headsOf(repo, revs) : revs).flatMap((rev) => {
    const context = repo.context(rev);
    const rules = rulesIn(context);
    return (onlyHeads ? touched : context.changedFiles).flatMap((path) => {
      const wanted = context.has(path) ? ruleFor(rules, path)?.stored : undefined;
      const isWrong = wanted && (wanted === '\n' ? /\r\n/ : /(?<!\r)\n/).test(toByteString(context.file(path).data()));
      return isWrong
        ? [`  ${path} in ${context.shortName} should not have ${wanted === '\n' ? 'CRLF' : 'LF'} line endings`]
        : [];
    });
  });
  if (complaints.length) throw new HgError('ABORT', `end-of-line check failed:\n${complaints.sort().join('\n')}`);
}

function attach(repo: Repository): AddOn {
  const { ui, root } = repo;
  let known: Rule[] | undefined;
  const rules = () => (known ??= root.has(FILE) ? parseRules(repo, root.read(FILE)) : rulesIn(repo.context(repo.tip)));
  if (!ui.config.section('patch').has('eol')) ui.config.set('patch', 'eol', 'auto', 'eol');
  const checkHeads = (_: string, { node }: Record<string, ByteString>) => checkArrivals(repo, node!, true);
  return {
    toStore: (path, data) => convert(repo, data, ruleFor(rules(), path)?.stored),
    toWorkingFolder: (path, data) => convert(repo, data, ruleFor(rules(), path)?.working),
    joinMerge: (other) => ({
      adjust() {
        if (other.has(FILE) || repo.context(WORKING_REV).has(FILE)) known = rulesIn(other);
      },
    }),
    joinCommit({ added, modified }) {
      const isChecked = (path: RepoPath) =>
        ruleFor(rules(), path)?.stored && extensionSetting(ui.config, 'eol.only-consistent');
      for (const path of [...added, ...modified].sort().filter(isChecked)) {
        const text = root.readString(path);
        if (!text.includes('\0') && isMixed(text))
          throw new HgError('ABORT', `inconsistent newline style in ${path}\n`);
      }
      return undefined;
    },
    namedHooks: {
      'python:hgext.eol.hook': checkHeads,
      'python:hgext.eol.checkheadshook': checkHeads,
      'python:hgext.eol.checkallhook': (_, { node }) => checkArrivals(repo, node!, false),
    },
  };
}

/** Under other rules, a file that the dirstate knows as clean may not be. `.hg/eol.cache` has those that it was judged by. */
async function recheckAfterNewRules(repo: Repository): Promise<void> {
  const { root, hg } = repo;
  const now = root.readString(FILE);
  if (now === hg.readString('eol.cache') || repo.options.whyReadOnly) return;
  await changing(repo, () => {
    for (const [path, entry] of dirstateOf(repo).entries) if (entry.shape) setState(repo, path, entry);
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
