/** Decides from the series alone what `qpush` is to do. */
import type { ByteString } from '../../../foundation/base/types';
import { guardedBy } from './guards';

export interface SeriesPatch {
  name: ByteString;
  /** Empty if it may be pushed. */
  blockingGuards: ByteString[];
}

export interface PushGoal {
  /** The full name of the patch that is to end up on top. It counts for more than `all`. */
  target?: ByteString;
  all?: boolean;
  /** Push only the last of the patches that are asked for, ahead of its turn. */
  move?: boolean;
}

export type PushPlan =
  /** `patches` may have guarded ones among them, which are named as they are skipped. */
  | { kind: 'push'; passedOver: SeriesPatch[]; patches: SeriesPatch[] }
  | { kind: 'nothing'; passedOver: SeriesPatch[]; message: ByteString; exitCode: number }
  | { kind: 'refusal'; message: ByteString };

const isFree = (patch: SeriesPatch) => !patch.blockingGuards.length;

function nothing(message: ByteString, exitCode: number, passedOver: SeriesPatch[] = []): PushPlan {
  return { kind: 'nothing', passedOver, message, exitCode };
}

/** Undefined if the target can be pushed. */
function obstacleTo(target: SeriesPatch, waiting: SeriesPatch[], top: ByteString | undefined): PushPlan | undefined {
  const { name } = target;
  if (name === top) return nothing(`qpush: ${name} is already at the top`, 0);
  if (!isFree(target)) return nothing(`cannot push '${name}' - ${guardedBy(target.blockingGuards)}`, 1);
  return waiting.includes(target)
    ? undefined
    : { kind: 'refusal', message: `cannot push to a previous patch: ${name}` };
}

/** `top` is the highest applied patch. A plan's `passedOver` are the guarded patches right after it. */
export function planPush(series: SeriesPatch[], top: ByteString | undefined, goal: PushGoal): PushPlan {
  const topIndex = series.findIndex(({ name }) => name === top);
  const waiting = series.slice(topIndex + 1);
  const target = series.find(({ name }) => name === goal.target);
  const obstacle = target && obstacleTo(target, waiting, top);
  if (obstacle) return obstacle;
  if (goal.all && !waiting.length) return nothing('all patches are currently applied', 0);

  // Above a mark of `qsave` or `--merge`, which the series does not list, `hg` starts at the first patch even if it is guarded.
  const isOnMark = top !== undefined && topIndex < 0;
  const first = isOnMark ? 0 : waiting.findIndex(isFree);
  if (first < 0) return nothing('patch series already fully applied', 1, waiting);
  const passedOver = waiting.slice(0, first);
  const last = target ?? (goal.all ? waiting.at(-1)! : waiting[first]!);
  const patches = goal.move ? [last] : waiting.slice(first, waiting.indexOf(last) + 1);
  return { kind: 'push', passedOver, patches };
}
