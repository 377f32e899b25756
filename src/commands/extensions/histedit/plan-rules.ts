/** The syntax of a plan, which has a verb and a changeset on each line, and the rules that its steps must obey. */
import { ParseError } from '../../../foundation/base/errors';
import { splitLines, trim } from '../../../foundation/base/strings';
import { type ByteString, type NodeId, shortNode } from '../../../foundation/base/types';
import { isFold, type Step, VERBS } from './state';

export interface PlanRules {
  /** The changesets being edited. Each must have exactly one step. */
  expected: NodeId[];
  dropsMissing: boolean;
  /** Completes the start of a hash, or throws. */
  resolve(prefix: NodeId): NodeId;
  isPublic(node: NodeId): boolean;
}

export function parsePlan(text: ByteString, resolve: (name: ByteString) => NodeId): Step[] {
  const lines = splitLines(text)
    .map((line) => trim(line))
    .filter((line) => line && !line.startsWith('#'));
  return lines.map((line) => {
    const [word, name] = line.split(/ +/);
    if (name === undefined) throw new ParseError(`malformed line "${line}"`);
    const verb = word === '_multifold' ? word : VERBS.find((known) => known === word || known[0] === word);
    if (!verb) throw new ParseError(`unknown action "${word}"`);
    return { verb, node: resolve(name) };
  });
}

const planError = (message: string, hint?: string) => new ParseError(message, undefined, hint);

function checkListing({ verb, node }: Step, expected: NodeId[]): void {
  const name = shortNode(node);
  const isListed = expected.includes(node);
  if (verb === 'base' && isListed)
    throw planError(`base "${name}" changeset was an edited list candidate`, 'base must only use unlisted changesets');
  if (verb !== 'base' && !isListed)
    throw planError(`${verb} "${name}" changeset was not a candidate`, 'only use listed changesets');
}

function checkFoldTarget(target: Step | undefined, rules: PlanRules): void {
  const isUnchanged = target?.verb === 'pick' || target?.verb === 'base';
  if (isUnchanged && rules.isPublic(target.node))
    throw planError(`cannot fold into public change ${shortNode(target.node)}`);
}

/** Returns the steps to run, which begin with a drop for each changeset that the plan may and does leave out. */
export function checkPlan(steps: Step[], rules: PlanRules): Step[] {
  const [first] = steps;
  if (first?.verb === 'fold' || first?.verb === 'roll')
    throw planError(`first changeset cannot use verb "${first.verb}"`);
  const missing = new Set(rules.expected);
  for (const [index, step] of steps.entries()) {
    step.node = rules.resolve(step.node);
    checkListing(step, rules.expected);
    if (step.verb !== 'base' && !missing.has(step.node))
      throw planError(`duplicated command for changeset ${shortNode(step.node)}`);
    missing.delete(step.node);
    if (isFold(step)) checkFoldTarget(steps[index - 1], rules);
  }
  const dropped = [...missing].sort();
  if (!dropped.length) return steps;
  if (!rules.dropsMissing) {
    const name = shortNode(dropped[0]!);
    throw planError(
      `missing rules for changeset ${name}`,
      `use "drop ${name}" to discard, see also: 'hg help -e histedit.config'`,
    );
  }
  if (!steps.length) throw planError('no rules provided', 'use strip extension to remove commits');
  return [...dropped.map((node): Step => ({ verb: 'drop', node })), ...steps];
}
