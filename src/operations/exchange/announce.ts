/** What the sender of changesets tells its hooks and its user. */
import type { ByteString, Rev } from '../../foundation/base/types';
import type { Repository } from '../../repository/repository';
import { runRepositoryHooks } from '../../repository/transactions/transaction';
import { groupSizes } from './make-changegroup';

export interface Shipment {
  /** What hooks get as `source`: pull, push, bundle and so on. */
  source: string;
  /** Ascending. */
  revs: readonly Rev[];
  /** The changegroup's version. */
  version: string;
  common?: readonly Rev[];
}

const SIZE_WIDTH = 8;

export async function announceCount(repo: Repository, { source, revs }: Shipment): Promise<void> {
  if (!revs.length) return;
  await runRepositoryHooks(repo, 'preoutgoing', { source });
  if (source === 'bundle') repo.ui.status(`${revs.length} changesets found\n`);
  else repo.ui.note(`${revs.length} changesets found\n`);
}

function showSizes(repo: Repository, { revs, version, common }: Shipment): void {
  const titles = ['(changelog)', '(manifests)'];
  const row = ([path, size]: [ByteString | undefined, number]) =>
    `${String(size).padStart(SIZE_WIDTH)} ${path === undefined ? titles.shift() : ` ${path}`}\n`;
  repo.ui.note(`uncompressed size of bundle content:\n${groupSizes(repo, revs, version, common).map(row).join('')}`);
}

/** Needs `loadTreesFor` first. */
export async function announceContent(repo: Repository, shipment: Shipment): Promise<void> {
  const { source, revs } = shipment;
  if (!revs.length) return;
  if (repo.ui.isVerbose && !repo.ui.isDebug) showSizes(repo, shipment);
  await runRepositoryHooks(repo, 'outgoing', { source, node: repo.node(revs[0]!) });
}

export async function announceOutgoing(repo: Repository, shipment: Shipment): Promise<void> {
  await announceCount(repo, shipment);
  await announceContent(repo, shipment);
}
