// Reading and writing the whole history as a bundle.
import fs from 'node:fs';
import { native, Sides } from './race.mjs';

/** Gives both sides a bundle, and returns the operation that applies it to a new repository. */
export async function unbundling(browser, scratch, type) {
  const sides = new Sides(browser, `${scratch}/unbundled`);
  fs.mkdirSync(sides.cwd, { recursive: true });
  native(['bundle', '-a', '-t', type, `${sides.cwd}/${type}.hg`], `${scratch}/repo`);
  await sides.upload(`${type}.hg`);
  const prepare = () => sides.remove('.hg').then(() => sides.run('init'));
  return { sides, prepare, args: ['unbundle', `${type}.hg`], check: ['log', '-T', '{node}'] };
}

export async function exchange({ browser, scratch, race }) {
  await race(undefined, {
    'unbundle (zstd)': await unbundling(browser, scratch, 'zstd-v2'),
    'unbundle (bzip2)': await unbundling(browser, scratch, 'bzip2-v2'),
  });
}
