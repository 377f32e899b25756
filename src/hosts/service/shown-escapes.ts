/** Output mixes the command's colour codes with a repository's text. The codes carry a mark that no text can know. */
import { type Bytes, fromText, randomHex, toBytes, toByteString } from '../../foundation/base/bytes';

const ESCAPE = 0x1b;
const PICTURE = fromText('␛');

/** Digits, so that a marked code still looks like colour to whatever measures text. */
export const COLOR_MARK = `${BigInt(`0x${randomHex(8)}`)};`;

const ESCAPE_OR_COLOR = new RegExp(`\x1b(?:\\[${COLOR_MARK}([\\d;]+m))?`, 'g');

/** Takes the marks out of colour codes, and turns every other escape into its picture. */
export function showForeignEscapes(data: Bytes): Bytes {
  if (!data.includes(ESCAPE)) return data;
  const show = (_: string, color?: string) => (color ? `\x1b[${color}` : PICTURE);
  return toBytes(toByteString(data).replace(ESCAPE_OR_COLOR, show));
}
