// What both sides find around them.
import { HG } from './real-hg.mjs';

/** The clock stands still here, so that the dates which a command makes up can be compared. */
export const NOW = 1_700_000_000;

/** `top` is the folder that a recipe starts in. */
export const environmentOf = (top) => ({
  PATH: process.env.PATH,
  HOME: top,
  TMPDIR: `${top}.tmp`,
  HG,
  HGRCPATH: `${top}/rc`,
  HGUSER: 'test',
  HGEDITOR: 'true',
  HGENCODING: 'UTF-8',
  TZ: 'UTC',
  LC_ALL: 'C.UTF-8',
});
