// A published site's data, read from the disk as docs/storage.md describes it.
import fs from 'node:fs';
import { inflateSync } from 'node:zlib';

export const piecesOfSite = (site) => fs.readdirSync(`${site}/repo/data`).sort();

export const indexOfSite = (site) => JSON.parse(fs.readFileSync(`${site}/repo/index.json`, 'utf8'));

/** The index and all pieces, inflated and joined, with a byte in each character. */
export function contentOfSite(site) {
  const pieces = piecesOfSite(site).map((name) =>
    inflateSync(fs.readFileSync(`${site}/repo/data/${name}`).subarray(4)),
  );
  return Buffer.concat([fs.readFileSync(`${site}/repo/index.json`), ...pieces]).toString('latin1');
}
