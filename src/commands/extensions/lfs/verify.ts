/** `verify` checks the content that pointers stand for. */
import { HgError } from '../../../foundation/base/errors';
import type { ByteString, Rev } from '../../../foundation/base/types';
import { hasScheme, namedPaths } from '../../../foundation/config/paths';
import type { Layout } from '../../../repository/layout';
import type { Repository } from '../../../repository/repository';
import type { Filelog } from '../../../repository/store/filelog';
import type { Wrapper } from '../../framework/extension';
import { extensionSetting } from '../settings';
import { readObject } from './objects';
import { parsePointer } from './pointer';

const skipsMissing = new WeakSet<Layout>();

/** Content is never fetched from a server, so there its absence is no damage. */
function hasServer({ ui: { config, host } }: Repository): boolean {
  const url =
    extensionSetting(config, 'lfs.url') ?? namedPaths(config, host).find(({ name }) => name === 'default')?.location;
  return !!url && hasScheme(url) && !/^(file|null):/.test(url);
}

/** Says what is wrong with the content of a flagged revision, if anything. */
export function findFault(repo: Repository, filelog: Filelog, rev: Rev): ByteString | undefined {
  try {
    const { oid } = parsePointer(filelog.read(rev));
    if (oid && readObject(repo, oid)) filelog.content(rev);
    else if (!skipsMissing.has(repo.layout) && !hasServer(repo)) return `lfs object ${oid} is missing`;
    return undefined;
  } catch (error) {
    if (!(error instanceof HgError)) throw error;
    return error.message;
  }
}

export const verifying: Wrapper = ({ repo, options }, proceed) => {
  if (options.noLfs) skipsMissing.add(repo!.layout);
  return proceed().finally(() => skipsMissing.delete(repo!.layout));
};
