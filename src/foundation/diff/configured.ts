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

const NAMED_INDEX_LENGTHS: Record<string, number> = { none: 0, short: 12, full: 40 };

export function indexDigitsFromConfig(config: Config, warn: (message: string) => void): number {
  const setting = config.value('experimental.extendedheader.index');
  if (Object.hasOwn(NAMED_INDEX_LENGTHS, setting)) return NAMED_INDEX_LENGTHS[setting]!;
  const digits = parseInteger(setting);
  if (digits === undefined) warn(`invalid value for extendedheader.index: '${setting}'\n`);
  else if (digits < 0 || digits > NAMED_INDEX_LENGTHS.full!)
    warn(`invalid length for extendedheader.index: '${digits}'\n`);
  return digits ?? 0;
}

/** With `isPlain`, settings that would break a program reading the patch are left out. */
export function diffOptionsFromConfig(config: Config, isPlain: boolean, givenContext?: string): DiffOptions {
  return {
    ...whitespaceFromConfig(config, 'diff'),
    context: parseContext(givenContext || (config.value('diff.unified') ?? String(DEFAULT_CONTEXT))),
    git: config.value('diff.git'),
    showFunction: config.value('diff.showfunc'),
    noDates: config.value('diff.nodates'),
    noBinary: !isPlain && config.value('diff.nobinary'),
    noPrefix: !isPlain && config.value('diff.noprefix'),
    showsSimilarity: config.value('experimental.extendedheader.similarity'),
    wordDiff: !isPlain && config.value('diff.word-diff'),
  };
}

/** For a patch that is to be applied: the settings that would lose changes or break its format are left out. */
export async function losslessOptions(
  config: Config,
  git: boolean | undefined,
  warn: (message: string) => void,
): Promise<DiffOptions> {
  const options = {
    context: parseContext(config.value('diff.unified') ?? String(DEFAULT_CONTEXT)),
    git: git ?? config.value('diff.git'),
    showFunction: config.value('diff.showfunc'),
    noDates: config.value('diff.nodates'),
    showsSimilarity: config.value('experimental.extendedheader.similarity'),
    indexDigits: indexDigitsFromConfig(config, warn),
  };
  if (options.git) await loadBinaryPatches();
  return options;
}
