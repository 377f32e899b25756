/** Values as JSON, as CBOR, and in the outline of `-T debug`. */
import { fromText, toText as decodeLosslessly } from '../../foundation/base/bytes';
import { byKey } from '../../foundation/base/collections';
import type { Encoding } from '../../foundation/base/encoding';
import type { ByteString } from '../../foundation/base/types';
import { Collection, DateValue, describeValue, unwrap, type Value } from './values';
import { type CborValue, encodeCbor } from '../../foundation/base/cbor';

/** What encloses a CBOR array whose length is not known in advance. */
export const CBOR_ARRAY_START = '\x9f';
export const CBOR_ARRAY_END = '\xff';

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

/** The three bytes that UTF-8's scheme gives a lone surrogate, which `TextEncoder` would replace. */
function encodeSurrogate(unit: string): ByteString {
  const code = unit.charCodeAt(0);
  return String.fromCharCode(0xe0 | (code >> 12), 0x80 | ((code >> 6) & 0x3f), 0x80 | (code & 0x3f));
}

/** As in `hg`, a byte that is not valid UTF-8 becomes a surrogate from U+DC80 to U+DCFF. */
function jsonString(local: ByteString, encoding: Encoding, isHtmlSafe: boolean): ByteString {
  const text = decodeLosslessly(encoding.original(local) ?? local);
  if (isHtmlSafe) return `"${text.replace(/[^ -~]|["\\<>]/g, escapeUnit)}"`;
  const parts = text.replace(/[\0-\x1f\x7f"\\]/g, escapeUnit).split(/([\udc80-\udcff])/u);
  return `"${parts.map((part, index) => (index % 2 ? encodeSurrogate(part) : fromText(part))).join('')}"`;
}

function entriesOf({ options, items }: Collection): [ByteString, Value][] {
  return items.map((item, index) => [options.keys![index]!, item]);
}

/** With `isHtmlSafe` the result is ASCII, and safe inside HTML. */
export function toJson(value: Value, encoding: Encoding, isHtmlSafe: boolean): ByteString {
  const plain = unwrap(value);
  const json = (inner: Value) => toJson(inner, encoding, isHtmlSafe);
  if (typeof plain === 'string') return jsonString(plain, encoding, isHtmlSafe);
  if (plain instanceof DateValue) return `[${plain.time}${plain.fraction}, ${plain.offset}]`;
  if (!(plain instanceof Collection)) return String(plain);
  if (!plain.options.keys) return `[${plain.items.map(json).join(', ')}]`;
  const entries = entriesOf(plain).sort(byKey);
  return `{${entries.map(([key, inner]) => `${json(key)}: ${json(inner)}`).join(', ')}}`;
}

/** Python's notation, with a line for each member of a list, date or dictionary. */
export function toOutline(value: Value, indent: string): ByteString {
  const plain = unwrap(value);
  const deeper = `${indent}    `;
  const enclose = ([opening, closing]: string, lines: ByteString[]) =>
    lines.length
      ? `${opening}\n${lines.map((line) => deeper + line).join(',\n')}\n${indent}${closing}`
      : `${opening}${closing}`;
  if (plain instanceof DateValue) return enclose('()', [`${plain.time}${plain.fraction}`, String(plain.offset)]);
  if (!(plain instanceof Collection)) return describeValue(plain);
  if (!plain.options.keys)
    return enclose(
      '[]',
      plain.items.map((item) => toOutline(item, deeper)),
    );
  const entries = entriesOf(plain).sort(byKey);
  return enclose(
    '{}',
    entries.map(([key, inner]) => `${describeValue(key)}: ${toOutline(inner, deeper)}`),
  );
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
