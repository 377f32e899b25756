/** `.hg/bisect.state` has a line of `kind node` for each changeset that was marked. */
import { getOrAdd } from '../../foundation/base/collections';
import { HgError, ParseError } from '../../foundation/base/errors';
import { splitLines, words } from '../../foundation/base/strings';
import type { Rev } from '../../foundation/base/types';
import { derived } from '../derived';
import { ancestors, between, descendants } from './graph';
import { resolveSymbol } from '../names/names';
import type { Repository } from '../repository';

export type BisectState = Record<'current' | 'good' | 'bad' | 'skip', Rev[]>;

export function readBisectState(repo: Repository): BisectState {
  const state: BisectState = { current: [], good: [], bad: [], skip: [] };
  for (const [kind = '', node = ''] of splitLines(repo.hg.readString('bisect.state')).map(words)) {
    if (!Object.hasOwn(state, kind)) throw new HgError('ABORT', `unknown bisect kind ${kind}`);
    state[kind as keyof BisectState].push(resolveSymbol(repo.unfiltered, node));
  }
  return state;
}

function visibleMarks(repo: Repository): BisectState {
  const { current, good, bad, skip } = readBisectState(repo);
  const visible = (revs: Rev[]) => revs.filter((rev) => repo.isVisible(rev));
  return { current: visible(current), good: visible(good), bad: visible(bad), skip: visible(skip) };
}

function computeSet(repo: Repository, name: string): Iterable<Rev> {
  const state = visibleMarks(repo);
  const { good, bad, skip } = state;
  if (Object.hasOwn(state, name)) return state[name as keyof BisectState];
  const isGoodOlder = between(repo, good, bad).length > 0;
  const set = (other: string) => bisectSet(repo, other);
  const except = (revs: Iterable<Rev>, ...others: ReadonlySet<Rev>[]) =>
    [...revs].filter((rev) => !others.some((other) => other.has(rev)));
  switch (name) {
    case 'range':
      return [...between(repo, good, bad), ...between(repo, bad, good)];
    case 'goods':
      return [...(isGoodOlder ? ancestors : descendants)(repo, good)];
    case 'bads':
      return [...(isGoodOlder ? descendants : ancestors)(repo, bad)];
    case 'pruned':
      return [...set('goods'), ...set('bads'), ...skip];
    case 'untested':
      return except(set('range'), set('pruned'));
    case 'ignored': {
      const belowGood = new Set(ancestors(repo, good));
      const belowBad = new Set(ancestors(repo, bad));
      return [
        ...except(belowBad, belowGood, set('range'), set('bads')),
        ...except(belowGood, belowBad, set('range'), set('goods')),
      ];
    }
    default:
      throw new ParseError('invalid bisect state');
  }
}

const knownSets = derived(() => new Map<string, ReadonlySet<Rev>>());

export function bisectSet(repo: Repository, name: string): ReadonlySet<Rev> {
  return getOrAdd(knownSets(repo), name, () => new Set(computeSet(repo, name)));
}

/** By the name of a set. The first set that has a changeset gives its label. */
const LABELS = {
  good: 'good',
  bad: 'bad',
  skip: 'skipped',
  untested: 'untested',
  current: 'untested',
  ignored: 'ignored',
  goods: 'good (implicit)',
  bads: 'bad (implicit)',
};

export function bisectLabel(repo: Repository, rev: Rev): string | undefined {
  return Object.entries(LABELS).find(([name]) => bisectSet(repo, name).has(rev))?.[1];
}

export function writeBisectState(repo: Repository, state: BisectState): void {
  const kinds = ['bad', 'current', 'good', 'skip'] as const;
  repo.hg.write(
    'bisect.state',
    kinds.flatMap((kind) => state[kind].map((rev) => `${kind} ${repo.node(rev)}\n`)).join(''),
  );
  repo.invalidate();
}
