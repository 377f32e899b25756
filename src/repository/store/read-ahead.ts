/** Guesses which revisions will be read next. Several cost little more than one, as they are hashed side by side. */
import { ascending, range } from '../../foundation/base/collections';
import { NULL_REV, type Rev } from '../../foundation/base/types';
import { READ_AHEAD_BYTES } from './text-cache';

const MOST_EARLIER = 15;
const MOST_LATER = 7;
/** Reading counts as going forward after so many steps, each of up to so many revisions. */
const FORWARD_STEPS = 3;
const LONGEST_STEP = 3;
/** How far back in a revision's chain its anchors lie. */
const ANCHOR_DISTANCES = [32, 256];

interface Chains {
  length: number;
  index: { textLength(rev: Rev): number };
  deltaBase(rev: Rev): Rev | undefined;
  isCached(rev: Rev): boolean;
}

export interface Choice {
  /** Ascending. */
  revs: Rev[];
  /**
   * Texts to keep for longer. History is mostly read from new to old, while deltas apply from old to new, so the next
   * reads can start at these and not at the start of the chain.
   */
  anchors: Rev[];
}

export class ReadAhead {
  private last: Rev | undefined;
  private stepsForward = 0;
  private earlierCount = 0;

  constructor(private readonly revlog: Chains) {}

  /** What to read when a revision is not in the cache. */
  choose(rev: Rev): Choice {
    const { last } = this;
    this.stepsForward = last !== undefined && rev > last && rev - last <= LONGEST_STEP ? this.stepsForward + 1 : 0;
    const { revs, anchors } = last === undefined || rev > last ? this.following(rev) : this.preceding(rev, last);
    const chosen = [...new Set([rev, ...this.thoseThatFit(revs), ...anchors])].sort(ascending);
    this.last = chosen.at(-1);
    return { revs: chosen, anchors };
  }

  private thoseThatFit(revs: Rev[]): Rev[] {
    let room = READ_AHEAD_BYTES;
    return revs.filter((rev) => {
      const length = this.revlog.index.textLength(rev);
      // Version 0 does not say how long its texts are.
      if (length < 0) return false;
      room -= length;
      return room >= 0;
    });
  }

  private following(rev: Rev): Choice {
    return {
      revs: this.stepsForward < FORWARD_STEPS ? [] : range(rev + 1, Math.min(rev + 1 + MOST_LATER, this.revlog.length)),
      anchors: [],
    };
  }

  private preceding(rev: Rev, last: Rev): Choice {
    const { revlog } = this;
    // Reading far ahead pays only while texts are used before the cache drops them.
    this.earlierCount = revlog.isCached(last) ? Math.min(this.earlierCount * 2 + 1, MOST_EARLIER) : 0;
    const chain: Rev[] = [];
    let base = revlog.deltaBase(rev) ?? NULL_REV;
    while (base !== NULL_REV && !revlog.isCached(base) && chain.length < ANCHOR_DISTANCES.at(-1)!) {
      chain.push(base);
      base = revlog.deltaBase(base) ?? NULL_REV;
    }
    const anchors = ANCHOR_DISTANCES.flatMap((distance) => chain[distance - 1] ?? []);
    return {
      revs: chain.slice(0, this.earlierCount),
      anchors: anchors.length || base !== NULL_REV ? anchors : chain.slice(-1),
    };
  }
}
