import { HgError } from '../../foundation/base/errors';
import type { ByteString } from '../../foundation/base/types';
import type { Repository } from '../../repository/repository';
import type { Ui } from '../../foundation/ui/ui';

export interface Option<Kind extends 'flag' | 'text' | 'list' = 'flag' | 'text' | 'list'> {
  kind: Kind;
  /** One letter, or nothing. */
  short: string;
  /** What help calls the value. */
  valueName?: string;
  /** Empty for an option that help leaves out. */
  help: string;
  /** Mercurial 6.3 lacks it. It then takes no abbreviation from an older option, and hooks see it only if it is given. */
  isNewer?: boolean;
  /** Any other text is refused as the command line is read. */
  isInteger?: boolean;
}

export const flag = (short: string, help: string): Option<'flag'> => ({ kind: 'flag', short, help });
export const text = (short: string, valueName: string, help: string): Option<'text'> => ({
  kind: 'text',
  short,
  valueName,
  help,
});
export const list = (short: string, valueName: string, help: string): Option<'list'> => ({
  kind: 'list',
  short,
  valueName,
  help,
});

export const integer = (short: string, valueName: string, help: string): Option<'text'> => ({
  ...text(short, valueName, help),
  isInteger: true,
});

export const newer = <Of extends Option>(option: Of): Of => ({ ...option, isNewer: true });

/** Named in camel case: `noMerges` is `--no-merges`. */
export type Options = Readonly<Record<string, Option>>;

/** A flag or text that was not given is undefined. A flag that was turned off with `--no-` is false. */
interface ValuesByKind {
  flag: boolean | undefined;
  text: ByteString | undefined;
  list: ByteString[];
}

export type Values<Of extends Options> = { -readonly [Name in keyof Of]: ValuesByKind[Of[Name]['kind']] };

type RepositoryNeed = 'required' | 'inferred' | 'optional' | 'none';

export interface Invocation<Of extends Options, Need extends RepositoryNeed> {
  ui: Ui;
  repo: Need extends 'optional' | 'none' ? Repository | undefined : Repository;
  args: ByteString[];
  options: Values<Of>;
}

export interface Command<Of extends Options = Options, Need extends RepositoryNeed = RepositoryNeed> {
  usage: string;
  summary: string;
  /** Paragraphs, separated by blank lines. */
  help: string;
  options: Of;
  /** `inferred` also looks for the repository that the arguments are in. The default is `required`. */
  repository?: Need;
  /** Whether the whole command runs with the repository locked. */
  changes?: boolean;
  /** The least and the most arguments; any number if missing. */
  argumentCount?: readonly [number, number];
  /** Returns the exit code, or nothing for success. */
  run(invocation: Invocation<Of, Need>): number | void | Promise<number | void>;
}

export function defineCommand<Of extends Options, Need extends RepositoryNeed = 'required'>(
  command: Command<Of, Need>,
): Command<Of, Need> {
  return command;
}

/** A command that is made from one of the core's. It names that one, and so need not import it. */
export interface DerivedCommand {
  base: string;
  derive(base: Command): Command;
}

export function deriveCommand<Of extends Options, Need extends RepositoryNeed>(
  base: string,
  derive: (base: Command) => Command<Of, Need>,
): DerivedCommand {
  return { base, derive } as DerivedCommand;
}

/** By each command's name and aliases, joined by spaces. */
export type CommandLoaders = Record<string, () => Promise<{ default: unknown }>>;

export function optionName(key: string): string {
  return key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

const isGiven = (value: unknown) => (Array.isArray(value) ? value.length > 0 : !!value);

/** Returns the one of the options that was given, if any. */
export function atMostOne<Name extends string>(
  options: Readonly<Record<NoInfer<Name>, unknown>>,
  ...names: Name[]
): Name | undefined {
  const [first, second] = names.filter((name) => isGiven(options[name]));
  if (second) throw new HgError('INPUT', `cannot specify both --${optionName(first!)} and --${optionName(second)}`);
  return first;
}

export function refuseTogether<Name extends string>(
  options: Readonly<Record<NoInfer<Name>, unknown>>,
  name: Name,
  others: Name[],
): void {
  for (const other of others) atMostOne(options, name, other);
}
