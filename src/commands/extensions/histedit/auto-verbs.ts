import type { ByteString } from '../../../foundation/base/types';
import { type Step, VERBS } from './state';

/** A summary of `VERB! WORDS` gives its step that verb, and moves it behind the first one with those words as its summary. */
export function applyAutoVerbs(steps: Step[], summaryOf: (step: Step) => ByteString): Step[] {
  const groups: Step[][] = [];
  for (const step of steps) {
    const [, word = '', target = ''] = /^([^ ]*)!(?: +|$)(.*)/s.exec(summaryOf(step)) ?? [];
    const verb = VERBS.find((known) => known === word.toLowerCase());
    const group = verb && groups.find(([leader]) => summaryOf(leader!) === target);
    const planned = { ...step, verb: verb ?? step.verb };
    if (group) group.push(planned);
    else groups.push([planned]);
  }
  return groups.flat();
}
