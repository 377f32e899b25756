/** Converts line ends between the store and the working folder, by the rules of `.hgeol`. */
import { type Bytes, toBytes, toByteString } from '../../foundation/base/bytes';
import { range } from '../../foundation/base/collections';
import { decodeUserFile } from '../../foundation/base/encoding';
import { HgError } from '../../foundation/base/errors';
import { asNode, type ByteString, type RepoPath, WORKING_REV } from '../../foundation/base/types';
import type { Matcher } from '../../foundation/match/matcher';
import type { AddOn } from '../../repository/add-ons';
import type { Context } from '../../repository/changesets/context';
import { dirstateOf } from '../../repository/dirstate/dirstate';
import { headsOf } from '../../repository/graph/graph';
import type { Repository } from '../../repository/repository';
import { changing } from '../../repository/transactions/locks';
import { setState } from '../../repository/workdir/tracking';
import type { Behaviour } from '../framework/extension';
import { type Ending, type Endings, hasOtherEnding, isMixed, parseRules, RULES_FILE } from './eol-rules';
import { rootedMatcher } from './patterns';
import { extensionSetting } from './settings';

interface Rule extends Endings {
  matcher: Matcher;
}

function compileRules(repo: Repository, bytes: Bytes | undefined): Rule[] {
  const { ui } = repo;
  const text = bytes ? decodeUserFile(bytes) : '';
  const rules = parseRules(text, extensionSetting(ui.config, 'eol.native'), (message) => ui.warn(message));
  return rules.map(([pattern, endings]) => ({ ...endings, matcher: rootedMatcher(repo, [pattern]) }));
}

const rulesIn = (context: Context) =>
  compileRules(context.repo, context.has(RULES_FILE) ? context.file(RULES_FILE).data() : undefined);
const ruleFor = (rules: Rule[], path: RepoPath) => rules.find(({ matcher }) => matcher.matches(path));

function convert({ ui }: Repository, data: Bytes, ending: Ending | undefined): Bytes {
  if (!ending || data.includes(0)) return data;
  const text = toByteString(data);
  if (isMixed(text) && extensionSetting(ui.config, 'eol.only-consistent')) return data;
  const whole = extensionSetting(ui.config, 'eol.fix-trailing-newline') && /[^\n]$/.test(text) ? `${text}\n` : text;
  return toBytes(whole.replace(/\r*\n/g, ending));
}

function findWrongEndings(context: Context, paths: readonly RepoPath[]): ByteString[] {
  const rules = rulesIn(context);
  return paths.flatMap((path) => {
    const wanted = context.has(path) ? ruleFor(rules, path)?.stored : undefined;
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
  let known: Rule[] | undefined;
  const rules = () => {
    known ??= root.has(RULES_FILE) ? compileRules(repo, root.read(RULES_FILE)) : rulesIn(repo.context(repo.tip));
    return known;
  };
  if (!ui.config.section('patch').has('eol')) ui.config.set('patch', 'eol', 'auto', 'eol');
  const checkHeads = (_: string, { node }: Record<string, ByteString>) => checkArrivals(repo, node!, true);
  return {
    toStore: (path, data) => convert(repo, data, ruleFor(rules(), path)?.stored),
    toWorkingFolder: (path, data) => convert(repo, data, ruleFor(rules(), path)?.working),
    joinMerge: (other, _status, { isBranchMerge }) => ({
      adjust() {
        // A changeset without rules is checked out by those of the working folder, but not by the tip's.
        const source = isBranchMerge ? repo.context(WORKING_REV).p1 : other;
        known = source.has(RULES_FILE) ? rulesIn(source) : compileRules(repo, root.read(RULES_FILE));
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

/** New rules can make a clean file modified, so all must be compared again. `.hg/eol.cache` has the last rules used. */
async function recheckAfterNewRules(repo: Repository): Promise<void> {
  const { root, hg } = repo;
  const now = root.readString(RULES_FILE);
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
