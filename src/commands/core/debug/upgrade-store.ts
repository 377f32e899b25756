/** Rewrites a repository in other formats, for `debugupgraderepo`. The old files go to a backup folder. */
import { randomHex } from '../../../foundation/base/bytes';
import type { ByteString } from '../../../foundation/base/types';
import type { Folder } from '../../../foundation/vfs/folder';
import { Dirstate, dirstateOf, forgetDirstate } from '../../../repository/dirstate/dirstate';
import type { Repository } from '../../../repository/repository';
import { writeRequirements } from '../../../repository/store/format';
import { Journal } from '../../../repository/store/journal';
import { Revlog } from '../../../repository/store/revlog';
import { addRevision, updatePersistentNodemap } from '../../../repository/store/revlog-writer';
import { StoreFiles } from '../../../repository/store/store-files';

export type RevlogKind = 'filelogs' | 'changelog' | 'manifest';

/** Files of the store that are made anew, or mean nothing afterwards. */
const NOT_CARRIED = /^(data|dh|fncache|lock|requires|undo.*|journal.*|00(changelog|manifest).*)$/;

function copyRevlog(from: Revlog, to: Revlog, journal: Journal): void {
  const { index } = from;
  for (let rev = 0; rev < from.length; rev++) {
    const text = from.readRaw(rev);
    addRevision(to, journal, {
      text,
      p1: index.p1(rev),
      p2: index.p2(rev),
      link: index.link(rev),
      known: { node: index.node(rev), flags: index.flags(rev) },
    });
  }
  updatePersistentNodemap(to);
}

function carryRevlog(from: StoreFiles, name: ByteString, journal: Journal): void {
  for (const file of [`${name}.i`, `${name}.d`].filter((one) => from.sizeOf(one)))
    journal.append(file, from.folder.vfs.read(from.pathOf(file)));
  updatePersistentNodemap(new Revlog(journal.files, name));
}

/** Builds a whole new store in `folder`. The revlogs of `kinds` are written anew, and their hashes checked. */
function rewriteStore(
  { store, ui, hg }: Repository,
  folder: Folder,
  requirements: ReadonlySet<string>,
  kinds: RevlogKind[],
): void {
  const files = new StoreFiles(folder, requirements);
  const journal = new Journal(files, hg);
  const filelogs = store.files.dataFiles().flatMap(({ name }) => (name.endsWith('.i') ? [name.slice(0, -2)] : []));
  const revlogs = { filelogs, manifest: ['00manifest'], changelog: ['00changelog'] };
  const rewritten = new Set(kinds.flatMap((kind) => revlogs[kind]));
  for (const name of ui.track('rewriting', 'revlogs', Object.values(revlogs).flat())) {
    if (rewritten.has(name)) copyRevlog(new Revlog(store.files, name), new Revlog(files, name), journal);
    else carryRevlog(store.files, name, journal);
  }
  for (const [name] of hg.vfs.list(folder.path)) if (name.startsWith('journal')) folder.remove(name);
  for (const [name, kind] of store.folder.walk()) {
    if (kind === 'file' && !NOT_CARRIED.test(name.split('/')[0]!))
      hg.vfs.copy(store.folder.join(name), folder.join(name));
  }
}

export function upgrade(repo: Repository, requirements: Set<string>, kinds: RevlogKind[]): Folder {
  const { hg, layout } = repo;
  const backup = hg.folder(`upgradebackup.${randomHex(4)}`);
  const { parents, entries } = dirstateOf(repo);
  for (const name of ['requires', 'dirstate'].filter((file) => hg.has(file)))
    hg.vfs.copy(hg.join(name), backup.join(name));
  if (kinds.length) {
    const fresh = hg.folder(`upgrade.${randomHex(4)}`);
    try {
      rewriteStore(repo, fresh, requirements, kinds);
      // Until the swap is complete, every program refuses the repository.
      hg.write('requires', `${hg.readString('requires')}upgradeinprogress\n`);
      hg.vfs.rename(layout.store.path, backup.join('store'));
      hg.vfs.rename(fresh.path, layout.store.path);
      backup.remove('store/lock');
    } finally {
      fresh.remove('');
    }
  }
  writeRequirements(hg, requirements, layout.store);
  if (hg.has('dirstate')) Object.assign(new Dirstate({ ...layout, requirements }), { parents, entries }).save();
  if (!requirements.has('dirstate-tracked-key-v1')) hg.remove('dirstate-tracked-hint');
  forgetDirstate(repo);
  return backup;
}
