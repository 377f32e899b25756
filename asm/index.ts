/** The kernels that `src/foundation/kernel` calls. */
export { crc32 } from './crc32';
export { applyDeltaBatch, decodeChunk } from './rebuild';
export { parseDirstateV2 } from './dirstate-v2';
export { matchLines } from './line-diff';
export { makeDelta } from './make-delta';
export { linesContaining, lineStarts } from './lines';
export { compareManifests } from './manifest';
export { allocate, findByte, release, resultLength, resultPointer } from './memory';
export { nodemapAdd, nodemapCreate, nodemapFind, nodemapFree, nodemapSerialize } from './nodemap';
export { parseIndex } from './revlog-index';
export { sha1 } from './sha1';
// Exported so that the compiler does not inline them.
export { compressEightLanes, compressFourLanes } from './sha1-lanes';
export { writeRuns } from './hunks';
