import { HgError } from '../base/errors';
import { parseInteger } from '../base/strings';
import type { Config } from '../config/config';
import { DEFAULT_CONTEXT, type DiffOptions, type WhitespaceOptions } from './options';

export function whitespaceFromConfig(config: Config, section: 'diff' | 'annotate'): WhitespaceOptions {
  return {
    ignoreAllSpace: config.boolean(section, 'ignorews'),
    ignoreSpaceChange: config.boolean(section, 'ignorewsamount'),
    ignoreBlankLines: config.boolean(section, 'ignoreblanklines'),
    ignoreSpaceAtEol: config.boolean(section, 'ignorewseol'),
  };
}

export function parseContext(text: string): number {
  const lines = parseInteger(text);
  if (lines === undefined) throw new HgError('INPUT', `diff context lines count must be an integer, not '${text}'`);
  return lines;
}

/** With `isPlain`, settings that would break a program reading the patch are left out. */
export function diffOptionsFromConfig(config: Config, isPlain: boolean): DiffOptions {
  const flag = (name: string) => config.boolean('diff', name);
  return {
    ...whitespaceFromConfig(config, 'diff'),
    context: parseContext(config.get('diff', 'unified') || String(DEFAULT_CONTEXT)),
    git: flag('git'),
    showFunction: flag('showfunc'),
    noDates: flag('nodates'),
    noBinary: !isPlain && flag('nobinary'),
    noPrefix: !isPlain && flag('noprefix'),
    wordDiff: !isPlain && flag('word-diff'),
  };
}
