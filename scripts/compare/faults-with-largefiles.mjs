// Recognises what Mercurial 6.3 does wrong with large files. faults-of-hg.mjs says what that is.
const hasLargefiles = ({ state: { files } }) =>
  /^largefiles/m.test(files.get('rc')?.data ?? '') || [...files.keys()].some((path) => path.includes('/.hglf'));

export function ignoresOption({ line, theirs }) {
  if (!hasLargefiles(theirs)) return false;
  const isForced = /^(remove|rm) .*(?<= )(-[a-zA-Z]*f\b|--for)/.test(line);
  return (
    /^cat .*(?<= )(-T|--te)|^forget .*(?<= )(-[a-z]*[ni]\b|--dr|--int)/.test(line) ||
    (isForced && /file is modified \(use -f|marked for add \(use forget/.test(theirs.stderr)) ||
    /not recording \w+ - \S*\.hglf/.test(theirs.stderr)
  );
}

export function losesContent({ line, theirs, aspects }) {
  if (!hasLargefiles(theirs)) return false;
  if (/^(ci|com).* --am/.test(line)) return aspects.some((aspect) => /^file .*\.hglf\//.test(aspect));
  return aspects.every((aspect) => aspect.endsWith('.orig') && !theirs.state.aspects.has(aspect));
}

export function convertsWithout({ line, theirs, ours }) {
  const listsStandIns = ({ state }, path) => !!state.files.get(path)?.data?.includes('data/.hglf/');
  const isDropped = (path) => path.endsWith('/fncache') && listsStandIns(ours, path) && !listsStandIns(theirs, path);
  return /^lfc(?!.* --to)/.test(line) && [...ours.state.files.keys()].some(isDropped);
}

export const damagesStored = ({ theirs, ours, aspects }) =>
  aspects.every(
    (aspect) =>
      /^file .*largefiles\/[\da-f]{40}$/.test(aspect) && [theirs, ours].every(({ state }) => state.aspects.has(aspect)),
  );
