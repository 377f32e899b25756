/** What template expressions evaluate to. */
import type { HgDate } from '../../foundation/base/date-format';
import { parseDate } from '../../foundation/base/date-parse';
import { hasCode, HgError, ParseError } from '../../foundation/base/errors';
import { parseInteger, quote } from '../../foundation/base/strings';
import type { ByteString } from '../../foundation/base/types';
import type { Ui } from '../../foundation/ui/ui';
import type { Context } from '../../repository/changesets/context';

export type Value = ByteString | number | boolean | null | DateValue | Collection | Item;

/** Named values. A function is called when its value is first needed. */
export type Fields = Record<string, Value | (() => Value) | undefined>;

/** What a template sees of one thing: its fields, and the changeset that keywords refer to. */
export interface Mapping {
  fields?: Fields;
  /** Null hides the outer scope's changeset; undefined keeps it. */
  context?: Context | null;
}

/** For a template that is shown outside any list or sequence. */
export const WITHOUT_INDEX: Fields = {
  index() {
    throw new HgError('ABORT', "can't use index in this context");
  },
};

export class DateValue implements HgDate {
  readonly time: number;
  readonly offset: number;

  /** `separator` stands between the two numbers when the date is shown without a filter. */
  constructor(
    { time, offset }: HgDate,
    readonly separator = ' ',
    /** `annotate` gives its times to JSON with a fraction. */
    readonly fraction = '',
  ) {
    this.time = Math.trunc(time);
    this.offset = offset;
  }
}

/** A value with fields of its own, which `.` and `%` reach. */
export class Item {
  constructor(
    readonly value: Value,
    readonly mapping: Mapping,
    readonly show: () => ByteString = () => toText(value),
  ) {}
}

/** An item that is nothing but its fields, such as a parent or a match of `search()`. */
export class Compound extends Item {}

/** What `search()` gives where nothing matches. It is null, but `%` accepts it. */
export const NO_MATCH = new Item(null, {});

export interface CollectionOptions {
  /** Some operations refuse the texts that `%` makes, records that have only fields, or the result of a revset. */
  kind?: 'texts' | 'records' | 'revset';
  /** Set for a dictionary. */
  keys?: readonly ByteString[];
  /** The whole collection as text, if not its items with spaces between. */
  show?: () => ByteString;
  /** Whether the members are revision numbers, so that text is converted before it is looked for. */
  holdsNumbers?: boolean;
}

/** A list or a dictionary. Items are made on first use. */
export class Collection {
  private made: readonly Item[] | undefined;

  constructor(
    private readonly makeItems: () => readonly Item[],
    readonly options: CollectionOptions = {},
  ) {}

  get items(): readonly Item[] {
    this.made ??= this.makeItems();
    return this.made;
  }

  /** A dictionary's keys, or a list's values. */
  get members(): readonly Value[] {
    return this.options.keys ?? this.items.map(({ value }) => value);
  }

  /** The items at some positions, in that order. */
  pick(positions: number[]): Collection {
    const { keys, holdsNumbers, kind } = this.options;
    return new Collection(() => positions.map((at) => this.items[at]!), {
      keys: keys && positions.map((at) => keys[at]!),
      holdsNumbers,
      kind: kind === 'texts' ? kind : undefined,
    });
  }
}

/** A list whose members go by `name` in a `%` template. */
export function listOf(values: readonly Value[], name: string, options?: CollectionOptions): Collection {
  return new Collection(() => values.map((value) => new Item(value, { fields: { [name]: value } })), options);
}

export function dictOf(
  entries: Iterable<readonly [ByteString, Value]>,
  keyName = 'key',
  valueName = 'value',
): Collection {
  const pairs = [...entries];
  const toItem = ([key, value]: readonly [ByteString, Value]) =>
    new Item(value, { fields: { [keyName]: key, [valueName]: value } }, () => `${key}=${toText(value)}`);
  return new Collection(() => pairs.map(toItem), { keys: pairs.map(([key]) => key) });
}

type Row = Record<string, Value>;

function refuseDisplay(): never {
  throw new ParseError('not displayable without template');
}

/** A list of things that have only fields. Without `show`, only a `%` template can show them. */
export function recordsOf(rows: readonly Row[], show?: (row: Row) => ByteString, separator = ''): Collection {
  const toItem = (row: Row) =>
    new Compound(dictOf(Object.entries(row)), { fields: row }, show ? () => show(row) : refuseDisplay);
  return new Collection(() => rows.map(toItem), {
    kind: 'records',
    show: show ? () => rows.map(show).join(separator) : refuseDisplay,
  });
}

export function unwrap(value: Value): Exclude<Value, Item> {
  return value instanceof Item ? unwrap(value.value) : value;
}

export function toText(value: Value): ByteString {
  if (typeof value === 'string') return value;
  if (typeof value === 'number') return String(value);
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (value === null) return '';
  if (value instanceof DateValue) return `${value.time}${value.separator}${value.offset}`;
  if (value instanceof Item) return value.show();
  return value.options.show?.() ?? value.items.map((item) => item.show()).join(' ');
}

/** Only empty text, an empty list, null and false are false. Zero is true, as it is a revision number. */
export function isTrue(value: Value): boolean {
  if (value instanceof Compound) return true;
  const plain = unwrap(value);
  // An empty list that was put into a `dict()` shows as `[]`.
  if (plain instanceof Collection) return plain.items.length > 0 || (value instanceof Item && value.show() !== '');
  return plain !== '' && plain !== null && plain !== false;
}

/** Empty text, an empty list, null, false and zero. */
export function isBlank(value: Value): boolean {
  const plain = unwrap(value);
  return plain === 0 || !isTrue(plain);
}

export function toInteger(value: Value, complaint = 'not an integer'): number {
  const plain = unwrap(value);
  if (typeof plain === 'object') throw new ParseError(complaint);
  const number = typeof plain === 'string' ? parseInteger(plain) : Number(plain);
  if (number === undefined) throw new ParseError(complaint);
  return number;
}

/** A value of the wrong kind for a filter. */
export class WrongKind extends ParseError {}

/** Text is read as a date that a user gives. A `complaint` replaces the usual messages. */
export function toDate(value: Value, { host }: Ui, complaint?: string): HgDate {
  const plain = unwrap(value);
  if (plain instanceof DateValue) return plain;
  if (isBlank(plain)) return { time: 0, offset: 0 };
  if (typeof plain !== 'string') throw new WrongKind(complaint ?? 'not a date tuple nor a string');
  try {
    return parseDate(plain, host.now());
  } catch (error) {
    if (!hasCode(error, 'PARSE', 'INPUT')) throw error;
    throw new WrongKind(complaint ?? error.message);
  }
}

/** A value as Python writes it, which is how `hg` shows one in a message or inside a `dict()`. */
export function describeValue(value: Value): ByteString {
  const plain = unwrap(value);
  if (plain === null) return 'None';
  if (plain instanceof DateValue) return `(${plain.time}${plain.fraction}, ${plain.offset})`;
  if (!(plain instanceof Collection)) return typeof plain === 'string' ? quote(plain) : toText(plain);
  const describeInner = (inner: Value) => (typeof unwrap(inner) === 'string' ? 'b' : '') + describeValue(inner);
  const parts = plain.items.map(describeInner);
  const { keys } = plain.options;
  if (!keys) return `[${parts.join(', ')}]`;
  return `{${keys.map((key, index) => `${describeInner(key)}: ${parts[index]}`).join(', ')}}`;
}

/** Text as it is, and anything else as `describeValue` has it. */
export function toBareText(value: Value): ByteString {
  const plain = unwrap(value);
  return typeof plain === 'string' ? plain : describeValue(plain);
}

export function notDictionary(value: Value, hint?: string): ParseError {
  const plain = unwrap(value);
  if (plain instanceof Collection) return new ParseError('not a dictionary', undefined, hint);
  return new ParseError(
    `${plain instanceof DateValue ? 'date' : describeValue(plain)} is not a dictionary`,
    undefined,
    hint,
  );
}

/** In a dictionary an entry shows as `key=value`. Taken out, it shows as its value and keeps its fields. */
export function memberOf(dictionary: Collection, key: string): Value {
  const item = dictionary.items[dictionary.options.keys!.indexOf(key)];
  if (!item) return null;
  const { value, mapping } = item;
  return value instanceof Collection || value instanceof Item ? value : new Item(value, mapping);
}
