import { filesetPredicates, withoutArguments } from '../fileset/predicates';
import { isIgnored } from './walk';

filesetPredicates.set(
  'hgignore',
  withoutArguments(
    'Files that the ignore rules match, tracked or not.',
    ({ context }) =>
      (path) =>
        isIgnored(context.repo, path),
  ),
);
