/** Values as JSON and CBOR. */
import { fromText, toText as decodeLosslessly } from '../../foundation/base/bytes';
import { byKey } from '../../foundation/base/collections';
import type { Encoding } from '../../foundation/base/encoding';
import type { ByteString } from '../../foundation/base/types';
import { Collection, DateValue, unwrap, type Value } from './values';
import { type CborValue, encodeCbor } from '../../foundation/base/cbor';

const JSON_ESCAPES: Record<string, string> = {
  '"': '"',
  '\\': '\\',
  '\b': 'b',
  '\t': 't',
  '\n': 'n',
  '\f': 'f',
  '\r': 'r',
};

const escapeUnit = (unit: string) =>
  `\\${JSON_ESCAPES[unit] ?? `u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`}`;

/** A byte that is not UTF-8 becomes a lone surrogate, written in UTF-8's own way unless all is escaped. */
function jsonString(local: ByteString, encoding: Encoding, isParanoid: boolean): ByteString {
  const text = decodeLosslessly(encoding.original(local) ?? local);
  if (isParanoid) return `"${text.replace(/[^ -~]|["\\<>]/g, escapeUnit)}"`;
  const surrogate = (unit: string) =>
    String.fromCharCode(0xed, 0x80 | ((unit.charCodeAt(0) >> 6) & 0x3f), 0x80 | (unit.charCodeAt(0) & 0x3f));
  const parts = text.replace(/[\0-\x1f\x7f"\\]/g, escapeUnit).split(/([\udc80-\udcff])/u);
  return `"${parts.map((part, index) => (index % 2 ? surrogate(part) : fromText(part))).join('')}"`;
}

function entriesOf({ options, items }: Collection): [ByteString, Value][] {
  return items.map((item, index) => [options.keys![index]!, item]);
}

/** With `isParanoid` the result is ASCII, and safe inside HTML. */
export function toJson(value: Value, encoding: Encoding, isParanoid: boolean): ByteString {
  const plain = unwrap(value);
  const json = (inner: Value) => toJson(inner, encoding, isParanoid);
  if (typeof plain === 'string') return jsonString(plain, encoding, isParanoid);
  if (plain instanceof DateValue) return `[${plain.time}${plain.fraction}, ${plain.offset}]`;
  if (!(plain instanceof Collection)) return String(plain);
  if (!plain.options.keys) return `[${plain.items.map(json).join(', ')}]`;
  return `{${entriesOf(plain)
    .sort(byKey)
    .map(([key, inner]) => `${json(key)}: ${json(inner)}`)
    .join(', ')}}`;
}

function toPlainData(value: Value): CborValue {
  const plain = unwrap(value);
  if (plain instanceof DateValue) return [plain.time, plain.offset];
  if (!(plain instanceof Collection)) return plain;
  return plain.options.keys
    ? Object.fromEntries(entriesOf(plain).map(([key, inner]) => [key, toPlainData(inner)]))
    : plain.items.map(toPlainData);
}

export function toCbor(value: Value): ByteString {
  return encodeCbor(toPlainData(value));
}
