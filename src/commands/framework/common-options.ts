import { HgError } from '../../foundation/base/errors';
import { parseInteger } from '../../foundation/base/strings';
import type { ByteString } from '../../foundation/base/types';
import { loadBinaryPatches } from '../../foundation/diff/binary-patch';
import { diffOptionsFromConfig, indexDigitsFromConfig } from '../../foundation/diff/configured';
import type { DiffOptions } from '../../foundation/diff/options';
import type { Ui } from '../../foundation/ui/ui';
import { flag, list, text, type Values } from './command';

export const templateOption = { template: text('T', 'TEMPLATE', 'show each item through a template, a style or json') };

export const styleOptions = { style: text('', 'STYLE', ''), ...templateOption };

export const patternOptions = {
  include: list('I', 'PATTERN', 'take only matching files'),
  exclude: list('X', 'PATTERN', 'leave out matching files'),
};

export const subreposOption = { subrepos: flag('S', 'go into subrepositories') };

export const gitOption = { git: flag('g', "use Git's patch format, which has renames, modes and binary files") };

export const patchOptions = {
  text: flag('a', 'treat binary files as text'),
  ...gitOption,
  binary: flag('', "include binary content in Git's format (the default)"),
  nodates: flag('', 'leave dates out of file headers'),
};

export const whitespaceOptions = {
  ignoreAllSpace: flag('w', 'ignore all white space'),
  ignoreSpaceChange: flag('b', 'treat any run of white space as one space'),
  ignoreBlankLines: flag('B', 'ignore added and removed blank lines'),
  ignoreSpaceAtEol: flag('Z', 'ignore white space at the ends of lines'),
};

export const diffStyleOptions = {
  noprefix: flag('', 'leave a/ and b/ out of file names'),
  showFunction: flag('p', 'name the function that each change is in'),
  ...whitespaceOptions,
  unified: text('U', 'NUM', 'lines of context around each change'),
};

export const print0Option = { print0: flag('0', 'end each item with NUL, for xargs') };

type DiffFlags = Partial<Values<typeof patchOptions & typeof diffStyleOptions>>;

/** The `[diff]` section, with the command's options over it. */
export async function resolveDiffOptions(ui: Ui, given: DiffFlags): Promise<DiffOptions> {
  const base = diffOptionsFromConfig(ui.config, ui.isPlain(), given.unified);
  const options: DiffOptions = {
    ...base,
    indexDigits: indexDigitsFromConfig(ui.config, (message) => ui.warn(message)),
    git: given.git ?? base.git,
    text: given.text,
    noDates: given.nodates ?? base.noDates,
    noBinary: given.binary === undefined ? base.noBinary : !given.binary,
    noPrefix: given.noprefix ?? base.noPrefix,
    showFunction: given.showFunction ?? base.showFunction,
    ignoreAllSpace: given.ignoreAllSpace ?? base.ignoreAllSpace,
    ignoreSpaceChange: given.ignoreSpaceChange ?? base.ignoreSpaceChange,
    ignoreBlankLines: given.ignoreBlankLines ?? base.ignoreBlankLines,
    ignoreSpaceAtEol: given.ignoreSpaceAtEol ?? base.ignoreSpaceAtEol,
  };
  if (options.git) await loadBinaryPatches();
  return options;
}

export function patternChoice(patterns: readonly ByteString[], { include, exclude }: Values<typeof patternOptions>) {
  return { patterns, include, exclude };
}

export function parseLimit(given: ByteString | undefined): number | undefined {
  const limit = given ? parseInteger(given) : undefined;
  if (given && limit === undefined) throw new HgError('INPUT', 'limit must be a positive integer');
  if (limit !== undefined && limit <= 0) throw new HgError('INPUT', 'limit must be positive');
  return limit;
}
