// What differs between the two sides after a step.
import { diffLines } from 'diff';
import { withoutAccidents } from './accidents.mjs';
import { DELIBERATE } from './deliberate.mjs';

const STREAMS = ['stdout', 'stderr'];
const SHOWN_LINES = 14;

function textsOf(step, result, isBrowser) {
  const line = step.args.join(' ');
  const settings = result.state.files.get('rc')?.data ?? '';
  const fits = ({ command, setting }) => !command || command.test(line) || setting?.test(settings);
  const entries = DELIBERATE.filter((entry) => (isBrowser || !entry.inBrowser) && fits(entry));
  const masks = entries.flatMap(({ mask }) => mask ?? []);
  const masked = (text) => masks.reduce((rest, mask) => rest.replace(mask, ''), withoutAccidents(text));
  const streams = entries.every(({ mask }) => mask) ? STREAMS : [];
  const exitCode = entries.some(({ coversExitCode }) => coversExitCode) ? '' : String(result.exitCode);
  const output = [['exit code', exitCode], ...streams.map((name) => [name, result[name]])];
  return { texts: new Map([...output, ...result.state.aspects]), masked };
}

/** Returns `{ aspect, theirs, ours }` for each thing that differs, the output first. */
export function differencesAt(step, theirResult, ourResult) {
  if (!theirResult.state || !ourResult.state) return [];
  const { texts: theirTexts, masked } = textsOf(step, theirResult, ourResult.isBrowser);
  const ourTexts = textsOf(step, ourResult, ourResult.isBrowser).texts;
  const aspects = [...new Set([...theirTexts.keys(), ...ourTexts.keys()])];
  return aspects
    .filter((aspect) => theirTexts.get(aspect) !== ourTexts.get(aspect))
    .map((aspect) => ({
      aspect,
      theirs: masked(theirTexts.get(aspect) ?? '(none)'),
      ours: masked(ourTexts.get(aspect) ?? '(none)'),
    }))
    .filter(({ theirs, ours }) => theirs !== ours);
}

/** After such a difference, later steps start from different places. */
export const isLasting = ({ aspect }) => aspect !== 'exit code' && !STREAMS.includes(aspect);

/** The lines that only hg has start with `<`, and those that only hgwasm has with `>`. */
function changedLines({ theirs, ours }) {
  const changes = diffLines(theirs, ours).filter(({ added, removed }) => added || removed);
  return changes.flatMap(({ added, value }) =>
    value
      .replace(/\n$/, '')
      .split('\n')
      .map((line) => `${added ? '>' : '<'} ${line}`),
  );
}

export function describeDifferences(differences) {
  const shown = (line) =>
    JSON.stringify(line.slice(0, 200))
      .slice(1, -1)
      .replace(/\\(["\\])/g, '$1');
  const describe = (difference) => [
    `${difference.aspect}:`,
    ...changedLines(difference)
      .slice(0, SHOWN_LINES)
      .map((line) => `  ${shown(line)}`),
  ];
  return differences.slice(0, 5).flatMap(describe);
}

/** Equal for differences that probably have one cause: the same command, and the same words on their first lines. */
export function kindOf(step, differences) {
  const telling = differences.find(({ aspect }) => aspect !== 'exit code') ?? differences[0];
  if (isLasting(telling)) return `${step.args[0]} ${telling.aspect.replace(/ (.*?(\.hg\/[\w.-]+))?.*/s, ' $2')}`;
  const firstOf = (sign) => changedLines(telling).find((line) => line.startsWith(sign)) ?? '';
  const wording = (line) => (line.match(/(?<=[ (])[a-z]{3,}(?=[ :,)]|$)/g) ?? []).slice(0, 3).join(' ');
  return `${step.args[0]} ${telling.aspect} ${wording(firstOf('<'))} / ${wording(firstOf('>'))}`;
}
