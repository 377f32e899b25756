/** A terminal obeys control characters. Those in files and messages are shown as text. */

/** All but the tab and the line ends. */
const CONTROL = /[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]|\r(?!\n)/g;
const COLOR = /(\x1b\[[\d;]*m)/;
const FIRST_PICTURE = 0x2400;

function pictureOf(control: string): string {
  const code = control.charCodeAt(0);
  if (code < 0x20) return String.fromCharCode(FIRST_PICTURE + code);
  return code === 0x7f ? '␡' : `<${code.toString(16)}>`;
}

export const showControls = (text: string) => text.replace(CONTROL, pictureOf);

/** For text whose colours are its writer's own. */
export function showControlsButColor(text: string): string {
  return text
    .split(COLOR)
    .map((part, index) => (index % 2 ? part : showControls(part)))
    .join('');
}
