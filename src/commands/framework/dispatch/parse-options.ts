import { splitOnce } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import { flag, list, optionName, type Options, text, type Values } from '../command';
import { UsageError } from './usage-error';

export const GLOBAL_OPTIONS = {
  repository: text('R', 'REPO', 'use this repository'),
  cwd: text('', 'DIR', 'work in this folder'),
  noninteractive: flag('y', 'take the default answer to every question'),
  quiet: flag('q', 'show less'),
  verbose: flag('v', 'show more'),
  color: text('', 'WHEN', 'use colour: always, never, auto or debug'),
  config: list('', 'CONFIG', 'override a setting, as section.name=value'),
  debug: flag('', 'show whole hashes and every field'),
  debugger: flag('', ''),
  encoding: text('', 'NAME', 'the character set of input and output'),
  encodingmode: text('', 'MODE', 'for input that is not in it: strict, replace or ignore'),
  traceback: flag('', 'show where an error arose'),
  time: flag('', 'show how long the command took'),
  profile: flag('', ''),
  version: flag('', 'show the version'),
  help: flag('h', 'show help'),
  hidden: flag('', 'include hidden changesets'),
  pager: text('', 'WHEN', 'there is no pager, so only auto or never'),
};

export type GlobalValues = Values<typeof GLOBAL_OPTIONS>;

const NEVER_NEGATED = ['noninteractive', 'help', 'version'];

/** Every spelling of the long options: each flag can be turned off with `no-`, or without it if its name starts so. */
function longNames(options: Options): Map<string, [key: string, isOn: boolean]> {
  const names = new Map<string, [string, boolean]>();
  for (const [key, { kind }] of Object.entries(options)) {
    const name = optionName(key);
    const negated = name.startsWith('no-') ? name.slice(3) : `no-${name}`;
    if (kind === 'flag' && !NEVER_NEGATED.includes(key) && !names.has(negated)) names.set(negated, [key, false]);
    names.set(name, [key, true]);
  }
  return names;
}

/** With `stopsAtArgument`, all from the first argument on is left alone. Long options may be shortened. */
export function parseOptions<Of extends Options>(
  words: readonly ByteString[],
  options: Of,
  command?: ByteString,
  stopsAtArgument = false,
) {
  const fail = (message: string) => new UsageError(message, command);
  const values: Record<string, boolean | ByteString | ByteString[]> = {};
  for (const [key, { kind }] of Object.entries(options)) if (kind === 'list') values[key] = [];
  const names = longNames(options);
  const rest = [...words];
  const args: ByteString[] = [];
  const store = (key: string, shown: string, attached: ByteString | undefined) => {
    const value = attached ?? rest.shift();
    if (value === undefined) throw fail(`option ${shown} requires argument`);
    const before = values[key];
    values[key] = Array.isArray(before) ? [...before, value] : value;
  };

  for (let word; (word = rest.shift()) !== undefined;) {
    if (word === '--') break;
    if (word.startsWith('--')) {
      const [given, attached] = splitOnce(word.slice(2), '=');
      const candidates = names.has(given) ? [given] : [...names.keys()].filter((name) => name.startsWith(given));
      if (candidates.length !== 1)
        throw fail(`option --${given} ${candidates.length ? 'not a unique prefix' : 'not recognized'}`);
      const [key, isOn] = names.get(candidates[0]!)!;
      if (options[key]!.kind !== 'flag') store(key, `--${candidates[0]}`, attached);
      else if (attached === undefined) values[key] = isOn;
      else throw fail(`option --${candidates[0]} must not have an argument`);
    } else if (/^-[^]/.test(word)) {
      for (let at = 1; at < word.length; at++) {
        const letter = word[at];
        const key = Object.keys(options).find((candidate) => options[candidate]!.short === letter);
        if (!key) throw fail(`option -${letter} not recognized`);
        if (options[key]!.kind === 'flag') values[key] = true;
        else {
          store(key, `-${letter}`, word.slice(at + 1) || undefined);
          break;
        }
      }
    } else {
      args.push(word);
      if (stopsAtArgument) break;
    }
  }
  return { args: [...args, ...rest], values: values as Values<Of> };
}

export type EarlyOptions = Pick<GlobalValues, 'repository' | 'cwd' | 'config'>;

/** These decide which configuration applies, so they are needed before the command and its options are known. */
export function findEarlyOptions(words: readonly ByteString[]): EarlyOptions {
  const found: EarlyOptions = { repository: undefined, cwd: undefined, config: [] };
  for (let at = 0; at < words.length && words[at] !== '--'; at++) {
    const [, long, attached, short] = /^--(cwd|config|repo|repository)(?:=([^]*))?$|^-R([^]*)$/.exec(words[at]!) ?? [];
    if (long === undefined && short === undefined) continue;
    const value = attached ?? (short || words[++at]);
    if (long !== 'config') found[long === 'cwd' ? 'cwd' : 'repository'] = value;
    else if (value !== undefined) found.config.push(value);
  }
  return found;
}
