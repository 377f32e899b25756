/** A changelog that is gone or cut short reads like a shorter history. The manifest and the dirstate show the loss. */
import { attempt } from '../../foundation/base/errors';
import { type ByteString, NULL_NODE } from '../../foundation/base/types';
import type { Repository } from '../repository';
import { workingParents } from '../working-parents';

function hasSignsOfHistory(repo: Repository): boolean {
  return !!repo.store.files.sizeOf('00manifest.i') || workingParents(repo)[0] !== NULL_NODE;
}

/** A manifest links to the changeset that brought it. */
function hasLaterManifests(repo: Repository): boolean {
  const { store } = repo.layout;
  // For a repository on a server, this check would download the manifest's index.
  if (store.vfs.isRemote?.(store.path)) return false;
  const index = attempt(() => repo.store.manifestLog.index, 'CORRUPT');
  return !!index?.length && index.link(index.length - 1) >= repo.length;
}

/** Says what is lost, if anything is. */
export function lostHistory(repo: Repository): ByteString | undefined {
  const { store } = repo.layout;
  const changelog = store.join('00changelog.i');
  if (repo.changelog.isCutShort) return `the changelog is cut short, and its last changesets are lost: ${changelog}`;
  // An unfinished transaction has manifests without changesets, since it writes the changelog last.
  if (store.has('journal')) return undefined;
  if (!repo.length) return hasSignsOfHistory(repo) ? `the changelog is missing or empty: ${changelog}` : undefined;
  return hasLaterManifests(repo)
    ? `the changelog is older than the manifest, and lacks changesets: ${changelog}`
    : undefined;
}
