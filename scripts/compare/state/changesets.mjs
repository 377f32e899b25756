// Reads the changesets' hashes, parents and phases from a changelog's index and the phase roots.
const ENTRY_SIZE = 64;
const IS_INLINE = 1;
/** A repository with a store has this version in the place of the older changelog, to keep old programs out. */
const PLACEHOLDER_VERSIONS = new Set([2, 0xffff]);

export function readChangesets(index, phaseRoots) {
  if (index.length < ENTRY_SIZE || PLACEHOLDER_VERSIONS.has(index.readUInt16BE(2))) return [];
  const rootPhases = new Map();
  for (const [, phase, node] of phaseRoots.matchAll(/^(\d+) (\w+)$/gm))
    rootPhases.set(node, Math.max(Number(phase), rootPhases.get(node) ?? 0));
  const isInline = index.readUInt16BE(0) & IS_INLINE;
  const changesets = [];
  for (let at = 0; at + ENTRY_SIZE <= index.length; at += ENTRY_SIZE + (isInline ? index.readUInt32BE(at + 8) : 0)) {
    const node = index.toString('hex', at + 32, at + 52);
    const parents = [index.readInt32BE(at + 24), index.readInt32BE(at + 28)].filter((rev) => rev >= 0);
    const phase = Math.max(rootPhases.get(node) ?? 0, ...parents.map((rev) => changesets[rev].phase));
    changesets.push({ rev: changesets.length, node, parents, phase });
  }
  return changesets;
}
