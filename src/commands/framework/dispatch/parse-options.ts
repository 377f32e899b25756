import { HgError } from '../../../foundation/base/errors';
import { parseInteger, splitOnce } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import { flag, list, newer, optionName, type Options, text, type Values } from '../command';
import { UsageError } from './usage-error';

export const GLOBAL_OPTIONS = {
  repository: text('R', 'REPO', 'use this repository'),
  cwd: text('', 'DIR', 'work in this folder'),
  noninteractive: flag('y', 'take the default answer to every question'),
  quiet: flag('q', 'show less'),
  verbose: flag('v', 'show more'),
  color: text('', 'WHEN', 'use colour: always, never, auto or debug'),
  config: list('', 'CONFIG', 'override a setting, as section.name=value'),
  configFile: newer(list('', 'HGRC', 'override settings with those of a file')),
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

/** Every spelling of the long options: `--no-x` turns the flag `--x` off, and `--x` turns the flag `--no-x` off. */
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

/** Takes options off the front of a command line. */
class OptionReader {
  readonly values: Record<string, boolean | ByteString | ByteString[]> = {};
  private readonly names: ReturnType<typeof longNames>;

  constructor(
    readonly rest: ByteString[],
    private readonly options: Options,
    private readonly command: ByteString | undefined,
  ) {
    this.names = longNames(options);
    for (const [key, { kind }] of Object.entries(options)) if (kind === 'list') this.values[key] = [];
  }

  private refusal(message: string): UsageError {
    return new UsageError(message, this.command);
  }

  /** The value is attached to the option, or else is the next word. */
  private store(key: string, shown: string, attached: ByteString | undefined): void {
    const value = attached ?? this.rest.shift();
    if (value === undefined) throw this.refusal(`option ${shown} requires argument`);
    if (this.options[key]!.isInteger && parseInteger(value) === undefined)
      throw new HgError('INPUT', `invalid value '${value}' for option ${shown}, expected int`);
    const before = this.values[key];
    this.values[key] = Array.isArray(before) ? [...before, value] : value;
  }

  private namesStartingWith(start: ByteString): string[] {
    const all = [...this.names].filter(([name]) => name.startsWith(start));
    const older = all.filter(([, [key]]) => !this.options[key]!.isNewer);
    return (older.length ? older : all).map(([name]) => name);
  }

  /** `--name` or `--name=value`. The name may be shortened. */
  readLong(word: ByteString): void {
    const { names } = this;
    const [given, attached] = splitOnce(word.slice('--'.length), '=');
    const candidates = names.has(given) ? [given] : this.namesStartingWith(given);
    const [name, rival] = candidates;
    if (name === undefined) throw this.refusal(`option --${given} not recognized`);
    if (rival !== undefined) throw this.refusal(`option --${given} not a unique prefix`);
    const [key, isOn] = names.get(name)!;
    if (this.options[key]!.kind !== 'flag') return this.store(key, `--${name}`, attached);
    if (attached !== undefined) throw this.refusal(`option --${name} must not have an argument`);
    this.values[key] = isOn;
  }

  /** Letters after one dash. The first that takes a value takes the rest of the word. */
  readShort(word: ByteString): void {
    const { options } = this;
    for (let at = 1; at < word.length; at++) {
      const letter = word[at];
      const key = Object.keys(options).find((candidate) => options[candidate]!.short === letter);
      if (key === undefined) throw this.refusal(`option -${letter} not recognized`);
      if (options[key]!.kind !== 'flag') return this.store(key, `-${letter}`, word.slice(at + 1) || undefined);
      this.values[key] = true;
    }
  }
}

/** With `stopsAtArgument`, the first argument and all words after it are left alone. */
export function parseOptions<Of extends Options>(
  words: readonly ByteString[],
  options: Of,
  command?: ByteString,
  stopsAtArgument = false,
) {
  const reader = new OptionReader([...words], options, command);
  const args: ByteString[] = [];
  while (reader.rest.length && !(stopsAtArgument && args.length)) {
    const word = reader.rest.shift()!;
    if (word === '--') break;
    if (word.startsWith('--')) reader.readLong(word);
    else if (word.startsWith('-') && word !== '-') reader.readShort(word);
    else args.push(word);
  }
  return { args: [...args, ...reader.rest], values: reader.values as Values<Of> };
}

/** The words before the command's name. */
export function leadingWords(words: readonly ByteString[]): ByteString[] {
  const { args } = parseOptions(words, GLOBAL_OPTIONS, undefined, true);
  return words.slice(0, words.length - args.length);
}

export type EarlyOptions = Pick<GlobalValues, 'repository' | 'cwd' | 'config' | 'configFile'>;

export type Verbosity = Record<'verbose' | 'debug' | 'quiet', boolean>;

/** The global options of a command line that has been parsed. */
export type GivenOptions = GlobalValues & { earlyVerbosity: Verbosity };

const EARLY_OPTION = /^--(cwd|config|config-file|repo|repository)(?:=([^]*))?$|^-R([^]*)$/;

/** These decide which configuration applies, so they are needed before the command and its options are known. */
export function splitEarlyOptions(words: readonly ByteString[]): { early: EarlyOptions; others: ByteString[] } {
  const early: EarlyOptions = { repository: undefined, cwd: undefined, config: [], configFile: [] };
  const others: ByteString[] = [];
  const rest = [...words];
  while (rest.length && rest[0] !== '--') {
    const word = rest.shift()!;
    const [, long, attached, short] = EARLY_OPTION.exec(word) ?? [];
    if (long === undefined && short === undefined) {
      others.push(word);
      continue;
    }
    const value = attached ?? (short || rest.shift());
    if (value === undefined) break;
    if (!long?.startsWith('config')) early[long === 'cwd' ? 'cwd' : 'repository'] = value;
    else early[long === 'config' ? 'config' : 'configFile'].push(value);
  }
  return { early, others: [...others, ...rest] };
}

/** How much to show, as far as `hg` sees it before it knows the command: only these words count, spelt in full. */
export function findEarlyVerbosity(words: readonly ByteString[]): Verbosity {
  const verbosity = { verbose: false, debug: false, quiet: false };
  for (const word of words) {
    if (word === '--') break;
    const [, negation, long, short] = /^--(no-)?(verbose|debug|quiet)$|^-([vq])$/.exec(word) ?? [];
    if (long) verbosity[long as keyof Verbosity] = !negation;
    else if (short) verbosity[short === 'v' ? 'verbose' : 'quiet'] = true;
  }
  return verbosity;
}

export const findEarlyOptions = (words: readonly ByteString[]): EarlyOptions => splitEarlyOptions(words).early;
