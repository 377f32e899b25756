// Which files count as a side's state. Paths start at the recipe's top folder.

/** Caches and the records for undoing are each program's own affair: commands show whether they work. */
const PRIVATE =
  /(^|\/)\.hg\/(w?cache|hg-bundle-[^/]*|eol\.cache|largefiles\/((undo|journal)\.[^/]*|dirstate)|upgradebackup\.\w+|store\/aside|(store\/)?(undo[^/]*|journal\.[^/]*|00\w+(-\w+\.nd|\.n|\.i\.a))|dirstate-tracked-hint)$/;
/** Revlogs may differ in their deltas and compression. The changesets' hashes cover their content. */
const REVLOG = /(^|\/)\.hg\/(store\/)?((data|dh|meta)\/.*|00manifest\.[id]|00changelog\.d)$/;

export const isObserved = (path) => !PRIVATE.test(path);

export const isContentObserved = (path) => !REVLOG.test(path);
