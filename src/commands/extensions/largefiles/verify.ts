import { type Rev, WORKING_REV } from '../../../foundation/base/types';
import { sha1 } from '../../../foundation/kernel/hashes';
import { Changeset } from '../../../repository/changesets/context';
import type { Repository } from '../../../repository/repository';
import type { Wrapper } from '../../framework/extension';
import { FOLDER, versionsIn } from './stand-ins';
import { centralLayoutOf, find, holds, storeOf } from './store';

/** Returns whether all is sound. Content that is not here may be at the source. */
function verifyLarge(repo: Repository, revs: Rev[], readsContent: boolean): boolean {
  const { ui, layout } = repo;
  const central = storeOf(centralLayoutOf(repo));
  const seen = new Set<string>();
  const paths = new Set<string>();
  let isSound = true;
  ui.status(`searching ${revs.length} changesets for largefiles\n`);
  for (const context of revs.map((rev) => new Changeset(repo, rev))) {
    for (const { path, hash } of versionsIn(context)) {
      const version = `${context.file(FOLDER + path).node} ${path}`;
      if (seen.has(version)) continue;
      seen.add(version);
      paths.add(path);
      const store = holds(storeOf(layout), hash) ? storeOf(layout) : central;
      const isThere = holds(store, hash) || find(repo, hash, store);
      if (isThere && (!readsContent || sha1(store.read(hash)!) === hash)) continue;
      const problem = isThere ? 'corrupted' : 'missing';
      ui.warn(`changeset ${context.rev}:${context.shortName}: ${path} references ${problem} ${store.join(hash)}\n`);
      isSound = false;
    }
  }
  ui.status(
    `verified ${readsContent ? 'contents' : 'existence'} of ${seen.size} revisions of ${paths.size} largefiles\n`,
  );
  return isSound;
}

export const verifying: Wrapper = async ({ repo, options: { large, lfa, lfc } }, proceed) => {
  const exitCode = await proceed();
  if (exitCode || !(large || lfa || lfc)) return exitCode;
  const revs = lfa ? [...repo!.revs()] : [repo!.context(WORKING_REV).p1.rev];
  return verifyLarge(repo!, revs, !!lfc) ? 0 : 1;
};
