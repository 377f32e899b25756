/** The syntax colours of a file's diff. */
import type { DiffLine, FileDiff } from '../../src/index';
import { type Token, tokensOf } from './code';

/** The tokens of each side's lines, by line number from 0. A line that is missing is drawn plain. */
export interface DiffTokens {
  old: Token[][] | undefined;
  new: Token[][] | undefined;
}

/** Each hunk is parsed alone, so that a comment which it leaves open does not colour the next. */
async function tokensOfSide({ path, hunks }: FileDiff, side: 'oldNumber' | 'newNumber'): Promise<Token[][]> {
  const byLine: Token[][] = [];
  const add = async (lines: DiffLine[]) => {
    const tokens = await tokensOf(path, lines.map(({ text }) => text).join('\n'));
    for (const [at, line] of tokens?.entries() ?? []) byLine[lines[at]![side]! - 1] = line;
  };
  await Promise.all(hunks.map(({ lines }) => add(lines.filter((line) => line[side]))));
  return byLine;
}

/** This needs no query, but it is wrong where a hunk starts inside a comment or a string. */
export async function tokensOfHunks(diff: FileDiff): Promise<DiffTokens> {
  const [older, newer] = await Promise.all([tokensOfSide(diff, 'oldNumber'), tokensOfSide(diff, 'newNumber')]);
  return { old: older, new: newer };
}
