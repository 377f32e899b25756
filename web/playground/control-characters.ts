/**
 * Replaces control characters with visible symbols, so that the text of a file or a message cannot drive the terminal.
 */

/** All but the tab and the line ends. */
const CONTROL = /[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]|\r(?!\n)/g;
const COLOR = /(\x1b\[[\d;]*m)/;
/** Unicode's Control Pictures block has a symbol for each character below the space, in order. */
const FIRST_PICTURE = 0x2400;
const SPACE = 0x20;
const DELETE = 0x7f;

function pictureOf(control: string): string {
  const code = control.charCodeAt(0);
  if (code < SPACE) return String.fromCharCode(FIRST_PICTURE + code);
  return code === DELETE ? '␡' : `<${code.toString(16)}>`;
}

export const showControls = (text: string) => text.replace(CONTROL, pictureOf);

/** Keeps colour sequences. Use it only where a program wrote them itself, and none can come from a file. */
export function showControlsButColor(text: string): string {
  return text
    .split(COLOR)
    .map((part, index) => (index % 2 ? part : showControls(part)))
    .join('');
}
