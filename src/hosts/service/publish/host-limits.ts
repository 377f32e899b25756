/** What well-known static hosts refuse. */
import { dirname } from '../../../foundation/base/paths';
import type { ByteString } from '../../../foundation/base/types';

const MOST_ON_CLOUDFLARE = 20_000;
const MOST_IN_NETLIFY_FOLDER = 54_000;
const LARGEST_ON_GITHUB = 1e9;

/** A sentence for each limit that a site passes. `sizes` has all its files. */
export function passedLimits(sizes: ReadonlyMap<ByteString, number>): string[] {
  const inFolders = new Map<ByteString, number>();
  let total = 0;
  for (const [name, size] of sizes) {
    inFolders.set(dirname(name), (inFolders.get(dirname(name)) ?? 0) + 1);
    total += size;
  }
  const fullest = Math.max(0, ...inFolders.values());
  const sentences = [
    sizes.size > MOST_ON_CLOUDFLARE &&
      `the site has ${sizes.size} files, and Cloudflare Pages takes ${MOST_ON_CLOUDFLARE}`,
    fullest > MOST_IN_NETLIFY_FOLDER &&
      `a folder of the site has ${fullest} files, and Netlify takes ${MOST_IN_NETLIFY_FOLDER}`,
    total > LARGEST_ON_GITHUB && `the site has ${Math.round(total / 1e6)} MB, and GitHub Pages takes 1 GB`,
  ];
  return sentences.filter((sentence) => sentence !== false);
}
