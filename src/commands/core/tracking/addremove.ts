import { HgError } from '../../../foundation/base/errors';
import { type ByteString, WORKING_REV } from '../../../foundation/base/types';
import { matchFiles } from '../../../languages/revset/query';
import { addAndRemove } from '../../../repository/workdir/add-remove';
import { pathShower } from '../../../repository/workdir/path-display';
import { defineCommand, text } from '../../framework/command';
import { dryRunOption } from '../../framework/commit-options';
import { patternChoice, patternOptions, subreposOption } from '../../framework/common-options';

export const similarityOption = {
  similarity: text('s', 'PERCENT', 'take a new file for a rename of a missing one if they are this alike'),
};

const DECIMAL = /^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i;

/** Turns the option's percentage into a fraction from 0 to 1. */
export function parseSimilarity(given: ByteString | undefined, usual: number): number {
  if (given && !DECIMAL.test(given)) throw new HgError('INPUT', 'similarity must be a number');
  const percent = given ? Number(given) : usual;
  if (percent < 0 || percent > 100) throw new HgError('INPUT', 'similarity must be between 0 and 100');
  return percent / 100;
}

export default defineCommand({
  usage: '[OPTION]... [FILE]...',
  summary: 'start tracking new files, and stop tracking missing ones',
  help: 'A new file that equals a missing one is recorded as its rename. Lower --similarity to find edited ones too.',
  repository: 'inferred',
  changes: true,
  options: { ...similarityOption, ...subreposOption, ...patternOptions, ...dryRunOption },
  run({ repo, args, options }) {
    const working = repo.context(WORKING_REV);
    const show = pathShower(repo, args.length + options.include.length + options.exclude.length > 0);
    const matcher = matchFiles(working, patternChoice(args, options));
    const similarity = parseSimilarity(options.similarity, 100);
    const isSound = addAndRemove(repo, matcher, { similarity, isDryRun: options.dryRun, show });
    return isSound ? 0 : 1;
  },
});
