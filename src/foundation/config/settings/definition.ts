/** What the table of settings says of each one: its type, its default and what it does. */
import { parseBoolean, parseInteger, parseSize } from '../../base/strings';
import type { ByteString } from '../../base/types';

export interface SettingType<Value> {
  /** As help shows it. */
  name: string;
  /** What an error says that a wrong value is not. */
  noun: string;
  /** Undefined if the text is not of this type. */
  parse(text: ByteString): Value | undefined;
}

export interface Definition<Value = unknown, Default = unknown> {
  type: SettingType<Value>;
  /** Undefined where there is none, or where it depends on other things. */
  default: Default;
  description: string;
  /** The full name of an older setting, which counts where this one is not set. */
  formerly?: string;
}

/** By `section.key`. A `*` stands for a part that the user chooses, as in `merge-tools.*.args`. */
export type SettingTable = Readonly<Record<string, Definition>>;

export type ValueOf<Of> =
  Of extends Definition<infer Value, infer Default> ? Value | Extract<Default, undefined> : never;

/** What fills the `*` of a name. */
export type ChosenPart<Name> = Name extends `${string}*${string}` ? [part: ByteString] : [];

/** Items are separated by spaces or commas, and may stand in double quotes. */
export function parseList(given: ByteString): ByteString[] {
  const items = given.matchAll(/"((?:\\"|[^"])*)"|[^ \t-\r,]+/g);
  return Array.from(items, ([whole, quoted]) => (quoted ?? whole).replaceAll('\\"', '"'));
}

function parseSeconds(given: ByteString): number | undefined {
  const amount = Number(given);
  return given.trim() && Number.isFinite(amount) ? amount : undefined;
}

export const BOOLEAN: SettingType<boolean> = { name: 'boolean', noun: 'boolean', parse: parseBoolean };
export const TEXT: SettingType<ByteString> = { name: 'text', noun: 'text', parse: (given) => given };
export const INTEGER: SettingType<number> = { name: 'integer', noun: 'valid integer', parse: parseInteger };

function definerOf<Value>(type: SettingType<Value>) {
  return <Default extends Value | undefined>(
    usual: Default,
    description: string,
    formerly?: string,
  ): Definition<Value, Default> => ({ type, default: usual, description, formerly });
}

export const boolean = definerOf(BOOLEAN);
export const integer = definerOf(INTEGER);
export const seconds = definerOf({ name: 'seconds', noun: 'number of seconds', parse: parseSeconds });
export const size = definerOf({ name: 'size', noun: 'byte quantity', parse: parseSize });
export const string = definerOf(TEXT);
export const strings = definerOf<readonly ByteString[]>({ name: 'list', noun: 'list', parse: parseList });
