/** What the languages can ask of the working directory and of an unfinished merge. Importing this registers it. */
import { filesetPredicates, withoutArguments } from '../../languages/fileset/predicates';
import { derived } from '../../repository/derived';
import { conflictingRevs } from '../../repository/changesets/presentation';
import { fixedSet } from '../../languages/revset/call';
import { revsetPredicates } from '../../languages/revset/predicates';
import { isIgnored } from '../../repository/workdir/walk';
import { MergeState } from './merge-state';

const mergeStateOf = derived((repo) => MergeState.read(repo));

filesetPredicates.set(
  'hgignore',
  withoutArguments(
    'Files that the ignore rules match, tracked or not.',
    ({ context }) =>
      (path) =>
        isIgnored(context.repo, path),
  ),
);

for (const [name, isResolved] of [
  ['resolved', true],
  ['unresolved', false],
] as const) {
  const predicate = withoutArguments(
    `Files of a merge that are marked as ${name}.`,
    ({ context }) =>
      (path) =>
        context.isWorking && mergeStateOf(context.repo).conflicts.get(path)?.isResolved === isResolved,
  );
  filesetPredicates.set(name, predicate);
}

for (const side of ['local', 'other'] as const) {
  const predicate = fixedSet(`The ${side} side of a merge that had conflicts.`, ({ repo, subset }) => {
    const rev = repo.findRev(mergeStateOf(repo)[side] ?? '');
    return subset.among(rev === undefined ? [] : [rev]);
  });
  revsetPredicates.set(`conflict${side}`, predicate);
}

const unresolvedSides = derived((repo) => {
  const { local, other, unresolved } = mergeStateOf(repo);
  return unresolved.length ? [local!, other!].flatMap((node) => repo.findRev(node) ?? []) : [];
});

conflictingRevs.of = ({ repo }) => unresolvedSides(repo);
