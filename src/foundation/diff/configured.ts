import { HgError } from '../base/errors';
import { parseInteger } from '../base/strings';
import type { Config } from '../config/config';
import { loadBinaryPatches } from './binary-patch';
import { DEFAULT_CONTEXT, type DiffOptions, type WhitespaceOptions } from './options';

export function whitespaceFromConfig(config: Config, section: 'diff' | 'annotate'): WhitespaceOptions {
  return {
    ignoreAllSpace: config.value(`${section}.ignorews`),
    ignoreSpaceChange: config.value(`${section}.ignorewsamount`),
    ignoreBlankLines: config.value(`${section}.ignoreblanklines`),
    ignoreSpaceAtEol: config.value(`${section}.ignorewseol`),
  };
}

export function parseContext(text: string): number {
  const lines = parseInteger(text);
  if (lines === undefined) throw new HgError('INPUT', `diff context lines count must be an integer, not '${text}'`);
  return lines;
}

/** With `isPlain`, settings that would break a program reading the patch are left out. */
export function diffOptionsFromConfig(config: Config, isPlain: boolean): DiffOptions {
  return {
    ...whitespaceFromConfig(config, 'diff'),
    context: parseContext(config.value('diff.unified') || String(DEFAULT_CONTEXT)),
    git: config.value('diff.git'),
    showFunction: config.value('diff.showfunc'),
    noDates: config.value('diff.nodates'),
    noBinary: !isPlain && config.value('diff.nobinary'),
    noPrefix: !isPlain && config.value('diff.noprefix'),
    wordDiff: !isPlain && config.value('diff.word-diff'),
  };
}

/** For a patch that is to be applied: the settings that would lose changes or break its format are left out. */
export async function losslessOptions(config: Config, git: boolean | undefined): Promise<DiffOptions> {
  const { context, showFunction, noDates, git: usualGit } = diffOptionsFromConfig(config, true);
  const options = { context, showFunction, noDates, git: git ?? usualGit };
  if (options.git) await loadBinaryPatches();
  return options;
}
