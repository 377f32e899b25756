/** Which files differ between two changesets. */
import { getOrAdd } from '../../../../foundation/base/collections';
import type { RepoPath, Rev } from '../../../../foundation/base/types';
import type { ChangedFile, Comparison, FileState } from '../format';
import type { History } from './history';
import type { Site } from './site';
import { allTimelines, stateAt } from './trees';

/** Past this many changesets, reading their changes costs more than reading every file's timeline. */
const LONGEST_WALK = 100;

export type Difference = Pick<ChangedFile, 'before' | 'after'>;

export interface Differences {
  byPath: Map<RepoPath, Difference>;
  /** What the changesets on the way have ready, by `comparisonKey`. */
  ready: Map<string, Comparison>;
}

export function comparisonKey({ before, after }: Difference): string {
  return JSON.stringify([before?.slice(0, 2), after?.slice(0, 2)]);
}

/** Each side's first parents down to where the two lines meet, newest first. Undefined if that is far. */
function legsBetween(history: History, base: Rev, target: Rev): [Rev[], Rev[]] | undefined {
  const legs: [Rev[], Rev[]] = [[], []];
  const ends: [Rev, Rev] = [base, target];
  while (ends[0] !== ends[1]) {
    const side = ends[0] > ends[1] ? 0 : 1;
    legs[side].push(ends[side]);
    ends[side] = history.firstParent(ends[side]);
    if (legs[0].length + legs[1].length > LONGEST_WALK) return undefined;
  }
  return legs;
}

/** A copy leaves its source as it is, and a rename removes it. */
function* changesIn({ before, after, copy }: ChangedFile): Generator<[RepoPath, Difference]> {
  if (copy === 'rename') yield [before![0], { before }];
  yield [(after ?? before)![0], copy ? { after } : { before, after }];
}

/** `leg` has the changes of one changeset after another, newest first. */
function combine(leg: ChangedFile[][]): Map<RepoPath, Difference> {
  const combined = new Map<RepoPath, Difference>();
  for (const changed of leg.flat()) {
    for (const [path, { before, after }] of changesIn(changed)) {
      const difference = getOrAdd(combined, path, (): Difference => ({ after }));
      difference.before = before;
    }
  }
  return combined;
}

async function byWalking(site: Site, legs: [Rev[], Rev[]]): Promise<Differences | undefined> {
  const changesOf = async (rev: Rev) => (await site.changeRecord(rev)).changed;
  const [down, up] = await Promise.all([Promise.all(legs[0].map(changesOf)), Promise.all(legs[1].map(changesOf))]);
  if (!down.every((changed) => !!changed) || !up.every((changed) => !!changed)) return undefined;
  const byPath = combine(up);
  for (const [path, { before: atMeeting, after: atBase }] of combine(down)) {
    const difference = getOrAdd(byPath, path, (): Difference => ({ after: atMeeting }));
    difference.before = atBase;
  }
  const compared = up.flat().filter(({ comparison }) => comparison);
  return { byPath, ready: new Map(compared.map((changed) => [comparisonKey(changed), changed.comparison!])) };
}

async function byTimelines(site: Site, history: History, base: Rev, target: Rev): Promise<Differences> {
  const byPath = new Map<RepoPath, Difference>();
  for (const [path, timeline] of await allTimelines(site))
    byPath.set(path, {
      before: stateAt(history, base, path, timeline),
      after: stateAt(history, target, path, timeline),
    });
  return { byPath, ready: new Map() };
}

const isSame = (left?: FileState, right?: FileState) => left?.[1] === right?.[1] && left?.[2] === right?.[2];

export async function differences(site: Site, base: Rev, target: Rev): Promise<Differences> {
  const history = await site.history();
  const legs = legsBetween(history, base, target);
  const found = (legs && (await byWalking(site, legs))) ?? (await byTimelines(site, history, base, target));
  for (const [path, { before, after }] of found.byPath) if (isSame(before, after)) found.byPath.delete(path);
  return found;
}
