/** Bookmarks and phases as the keys that peers list and set. */
import { byKey } from '../../../foundation/base/collections';
import { hasCode, HgError } from '../../../foundation/base/errors';
import { quote } from '../../../foundation/base/strings';
import { asNode, type ByteString } from '../../../foundation/base/types';
import { rootsOf } from '../../../repository/graph/graph';
import { bookmarksOf } from '../../../repository/names/bookmarks';
import { advancePhase, moveBookmarks } from '../../../repository/names/name-writes';
import { DRAFT, phaseOf } from '../../../repository/names/phases';
import { isEvolutionEnabled } from '../../../repository/obsolescence/obsolescence';
import type { Repository } from '../../../repository/repository';
import { runRepositoryHooks, transact } from '../../../repository/transactions/transaction';
import { isDivergent } from '../bookmarks';
import { isPublishing } from '../receiver';
import type { KeySetting } from './peer';

type Keys = Map<ByteString, ByteString>;

function bookmarkKeys(repo: Repository): Keys {
  const shared = [...bookmarksOf(repo)].filter(([name, rev]) => repo.isVisible(rev) && !isDivergent(name));
  return new Map(shared.map(([name, rev]) => [name, repo.node(rev)]));
}

function phaseKeys(repo: Repository): Keys {
  const drafts = [...repo.revs()].filter((rev) => phaseOf(repo, rev) === DRAFT);
  const keys: Keys = new Map(rootsOf(repo, drafts).map((rev) => [repo.node(rev), String(DRAFT)]));
  if (isPublishing(repo)) keys.set('publishing', 'True');
  return keys;
}

function namespaceKeys({ ui }: Repository): Keys {
  const markers = isEvolutionEnabled(ui.config, 'exchange') ? ['obsolete'] : [];
  return new Map(['bookmarks', 'namespaces', ...markers, 'phases'].map((name) => [name, '']));
}

export function keysOf(repo: Repository, namespace: ByteString): Keys {
  if (namespace === 'bookmarks') return bookmarkKeys(repo);
  if (namespace === 'phases') return phaseKeys(repo);
  if (namespace === 'obsolete')
    throw new HgError('UNSUPPORTED', 'obsolescence markers cannot be listed as keys', 'use debugobsolete');
  return namespace === 'namespaces' ? namespaceKeys(repo) : new Map();
}

/** The same, with the hooks around it. */
export async function listKeys(repo: Repository, namespace: ByteString): Promise<Keys> {
  await runRepositoryHooks(repo, 'prelistkeys', { namespace });
  const keys = keysOf(repo, namespace);
  const pairs = [...keys].sort(byKey).map((pair) => pair.map(quote).join(': '));
  await runRepositoryHooks(repo, 'listkeys', { namespace, values: `{${pairs.join(', ')}}` });
  return keys;
}

/** Whether a bookmark stands neither where a change expects it nor where the change would put it. */
export function hasMoved(view: Repository, { key, old, new: wanted }: Omit<KeySetting, 'namespace'>): boolean {
  const repo = view.unfiltered;
  const current = bookmarksOf(repo).get(key);
  return ![old, wanted].includes(current === undefined ? '' : repo.node(current));
}

function setBookmark(repo: Repository, setting: KeySetting): Promise<boolean> {
  return transact(repo, 'bookmarks', (transaction) => {
    const rev = setting.new ? repo.findRev(asNode(setting.new)) : undefined;
    if (hasMoved(repo, setting) || (setting.new && rev === undefined)) return false;
    moveBookmarks(repo.unfiltered, transaction, [[setting.key, rev]]);
    return true;
  });
}

/** A key can only make a changeset more public. */
async function setPhase(repo: Repository, { key, old, new: wanted }: KeySetting): Promise<boolean> {
  const rev = repo.findRev(asNode(key));
  if (rev === undefined) throw new HgError('UNKNOWN_REVISION', `unknown revision '${key}'`);
  const current = phaseOf(repo, rev);
  const phase = Math.abs(Number(wanted));
  if (current !== Math.abs(Number(old)) || !(phase < current)) return current === phase;
  await transact(repo, 'pushkey-phase', (transaction) => advancePhase(repo, transaction, [rev], phase));
  return true;
}

/** Resolves to whether the key has the new value now. */
export async function setKey(repo: Repository, setting: KeySetting): Promise<boolean> {
  try {
    await runRepositoryHooks(repo, 'prepushkey', { ...setting });
  } catch (error) {
    if (!hasCode(error, 'HOOK')) throw error;
    repo.ui.error(`pushkey-abort: ${error.message}\n`);
    return false;
  }
  let isSet = false;
  if (setting.namespace === 'bookmarks') isSet = await setBookmark(repo, setting);
  if (setting.namespace === 'phases') isSet = await setPhase(repo.unfiltered, setting);
  await runRepositoryHooks(repo, 'pushkey', { ...setting, ret: Number(isSet) });
  return isSet;
}
