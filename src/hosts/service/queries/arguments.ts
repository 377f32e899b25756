/** How the engine and a site's reader both take a query's arguments. */
import { fromText } from '../../../foundation/base/bytes';
import { HgError } from '../../../foundation/base/errors';
import { normalizePath } from '../../../foundation/base/paths';
import { trim } from '../../../foundation/base/strings';
import type { ByteString, RepoPath, Text } from '../../../foundation/base/types';
import type { FileQuery, SearchQuery } from './query-types';

export const toPath = (path: Text = ''): RepoPath => normalizePath(fromText(path)).replace(/^\//, '');

export function pathOfQuery(query: Pick<FileQuery, 'path'> | undefined): RepoPath {
  if (typeof query?.path !== 'string') throw new HgError('INPUT', 'the query needs the path of a file');
  return toPath(query.path);
}

export function textOfSearch(query: SearchQuery | undefined): ByteString {
  const text = trim(fromText(query?.text ?? ''));
  if (!text) throw new HgError('INPUT', 'there is nothing to search for');
  return text;
}

/** A search with a call or `::` in it is a revset. */
export const isRevset = (search: string): boolean => /\w\(|::/.test(search);
