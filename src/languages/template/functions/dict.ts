/** The dictionaries that `dict()` makes. Their values lose their fields, and their own way of being shown. */
import type { ByteString } from '../../../foundation/base/types';
import { Collection, DateValue, Item, toBareText, toText, unwrap, type Value } from '../values';

/** As `{value}` shows it: the parts of a list or date follow each other with nothing between. */
function withoutLook(value: Value): Value {
  const plain = unwrap(value);
  if (plain instanceof DateValue) return new DateValue(plain, '', plain.fraction);
  if (!(plain instanceof Collection)) return plain;
  return new Collection(() => plain.items, { ...plain.options, show: () => plain.members.map(toText).join('') });
}

export function bareDict(entries: readonly (readonly [ByteString, Value])[]): Collection {
  const toItem = ([key, given]: readonly [ByteString, Value]) => {
    const value = withoutLook(given);
    const mapping = { fields: { key, value } };
    return new Item(new Item(value, mapping, () => toBareText(value)), mapping, () => `${key}=${toBareText(value)}`);
  };
  return new Collection(() => entries.map(toItem), { keys: entries.map(([key]) => key) });
}
