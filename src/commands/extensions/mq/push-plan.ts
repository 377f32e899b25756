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
  /** Push the target alone, ahead of its turn. */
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
function obstacleTo(target: SeriesPatch, waiting: SeriesPatch[], applied: ByteString[]): PushPlan | undefined {
  const { name } = target;
  if (name === applied.at(-1)) return nothing(`qpush: ${name} is already at the top`, 0);
  const backwards: PushPlan = { kind: 'refusal', message: `cannot push to a previous patch: ${name}` };
  if (applied.includes(name)) return backwards;
  if (!isFree(target)) return nothing(`cannot push '${name}' - ${guardedBy(target.blockingGuards)}`, 1);
  return waiting.includes(target) ? undefined : backwards;
}

/** `applied` has the names of the applied patches, from the lowest up. `passedOver` are the guarded patches right above them. */
export function planPush(series: SeriesPatch[], applied: ByteString[], goal: PushGoal): PushPlan {
  const waiting = series.slice(series.findIndex(({ name }) => name === applied.at(-1)) + 1);
  const target = series.find(({ name }) => name === goal.target);
  const obstacle = target && obstacleTo(target, waiting, applied);
  if (obstacle) return obstacle;
  if (goal.all && !waiting.length) return nothing('all patches are currently applied', 0);

  const first = waiting.findIndex(isFree);
  if (first < 0) return nothing('patch series already fully applied', 1, waiting);
  const passedOver = waiting.slice(0, first);
  if (target && goal.move) return { kind: 'push', passedOver, patches: [target] };
  const last = target ?? (goal.all ? waiting.at(-1)! : waiting[first]!);
  return { kind: 'push', passedOver, patches: waiting.slice(first, waiting.indexOf(last) + 1) };
}
