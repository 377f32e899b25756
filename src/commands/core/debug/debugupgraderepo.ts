import { randomHex } from '../../../foundation/base/bytes';
import { HgError } from '../../../foundation/base/errors';
import type { Repository } from '../../../repository/repository';
import { requirementsFor, writeRequirements } from '../../../repository/store/format';
import { Journal } from '../../../repository/store/journal';
import { ZSTD } from '../../../repository/store/requirements';
import { Revlog } from '../../../repository/store/revlog';
import { addRevision, updatePersistentNodemap } from '../../../repository/store/revlog-writer';
import { StoreFiles } from '../../../repository/store/store-files';
import type { Folder } from '../../../foundation/vfs/folder';
import { Dirstate, dirstateOf, forgetDirstate } from '../../../repository/dirstate/dirstate';
import { changing } from '../../../repository/transactions/locks';
import { defineCommand, flag, list } from '../../framework/command';

/** Changing these leaves the revlogs as they are. */
const OUTSIDE_REVLOGS = ['share-safe', 'dirstate-v2', 'dirstate-tracked-key-v1'];
const REMOVABLE = [...OUTSIDE_REVLOGS, 'sparserevlog', 'persistent-nodemap', ZSTD];
const ADDABLE = [...REMOVABLE, 'fncache', 'dotencode', 'generaldelta'];
const OPTIMIZATIONS = ['re-delta-parent', 're-delta-multibase', 're-delta-all', 're-delta-fulladd'];
/** Files of the store that are made anew, or mean nothing afterwards. */
const NOT_CARRIED = /^(data|dh|fncache|lock|requires|undo.*|journal.*|00(changelog|manifest).*)$/;

function copyRevlog(from: Revlog, to: Revlog, journal: Journal): void {
  const { index } = from;
  for (let rev = 0; rev < from.length; rev++) {
    const [node, flags] = [index.node(rev), index.flags(rev)];
    const text = from.readRaw(rev);
    addRevision(to, journal, {
      text,
      p1: index.p1(rev),
      p2: index.p2(rev),
      link: index.link(rev),
      known: { node, flags },
    });
  }
  updatePersistentNodemap(to);
}

/** Builds a whole new store in `folder`. Every hash is checked on the way. */
function rewriteStore({ store, ui, hg }: Repository, folder: Folder, requirements: ReadonlySet<string>): void {
  const files = new StoreFiles(folder, requirements);
  const journal = new Journal(files, hg);
  const filelogs = store.files.dataFiles().flatMap(({ name }) => (name.endsWith('.i') ? [name.slice(0, -2)] : []));
  for (const name of ui.track('rewriting', 'revlogs', [...filelogs, '00manifest', '00changelog']))
    copyRevlog(new Revlog(store.files, name), new Revlog(files, name), journal);
  for (const [name] of hg.vfs.list(folder.path)) if (name.startsWith('journal')) folder.remove(name);
  for (const [name, kind] of store.folder.walk()) {
    if (kind === 'file' && !NOT_CARRIED.test(name.split('/')[0]!))
      hg.vfs.copy(store.folder.join(name), folder.join(name));
  }
}

function upgrade(repo: Repository, requirements: Set<string>, rewrites: boolean): Folder {
  const { hg, layout } = repo;
  const backup = hg.folder(`upgradebackup.${randomHex(4)}`);
  const { parents, entries } = dirstateOf(repo);
  for (const name of ['requires', 'dirstate'].filter((file) => hg.has(file)))
    hg.vfs.copy(hg.join(name), backup.join(name));
  if (rewrites) {
    const fresh = hg.folder(`upgrade.${randomHex(4)}`);
    try {
      rewriteStore(repo, fresh, requirements);
      // Until the swap is complete, every program refuses the repository.
      hg.write('requires', `${hg.readString('requires')}upgradeinprogress\n`);
      hg.vfs.rename(layout.store.path, backup.join('store'));
      hg.vfs.rename(fresh.path, layout.store.path);
      backup.remove('store/lock');
    } finally {
      fresh.remove('');
    }
  }
  writeRequirements(hg, requirements);
  if (hg.has('dirstate')) Object.assign(new Dirstate({ ...layout, requirements }), { parents, entries }).save();
  if (!requirements.has('dirstate-tracked-key-v1')) hg.remove('dirstate-tracked-hint');
  forgetDirstate(repo);
  return backup;
}

export default defineCommand({
  usage: '',
  summary: 'convert the repository to the formats that [format] asks for',
  help: 'Without --run, only shows what would change. The old store is kept in .hg/upgradebackup.*.',
  argumentCount: [0, 0],
  options: {
    optimize: list('o', 'NAME', 'compute all deltas again, as in re-delta-all'),
    run: flag('', 'do it'),
    backup: flag('', 'keep the old store (the default)'),
  },
  async run({ ui, repo, options }) {
    const current = repo.layout.requirements;
    const blocker = ['revlogv1', 'store'].find((name) => !current.has(name));
    if (blocker) throw new HgError('ABORT', `cannot upgrade repository; missing a requirement: ${blocker}`);
    if (repo.layout.source !== repo.hg)
      throw new HgError(
        'ABORT',
        'cannot use `hg debugupgraderepo` on a share repository',
        'upgrade the main repository directly',
      );
    const unknown = options.optimize.filter((name) => !OPTIMIZATIONS.includes(name));
    if (unknown.length)
      throw new HgError(
        'ABORT',
        `unknown optimization action requested: ${unknown.sort().join(', ')}`,
        `choose from ${OPTIMIZATIONS.join(', ')}`,
      );
    const wanted = requirementsFor(ui.config);
    const [added, removed] = [
      [...wanted].filter((name) => !current.has(name)),
      [...current].filter((name) => !wanted.has(name) && !/phase|^bookmarks/.test(name)),
    ];
    const stuck = [
      removed.filter((name) => !REMOVABLE.includes(name)),
      added.filter((name) => !ADDABLE.includes(name)),
    ];
    if (stuck[0]!.length)
      throw new HgError(
        'ABORT',
        `cannot upgrade repository; requirement would be removed: ${stuck[0]!.sort().join(', ')}`,
      );
    if (stuck[1]!.length)
      throw new HgError(
        'ABORT',
        `cannot upgrade repository; do not support adding requirement: ${stuck[1]!.sort().join(', ')}`,
      );
    const preserved = [...current].filter((name) => !removed.includes(name));
    const rewrites =
      options.optimize.length > 0 || [...added, ...removed].some((name) => !OUTSIDE_REVLOGS.includes(name));
    if (options.run && !rewrites && !added.length && !removed.length) return ui.status('nothing to do\n');

    const rows = Object.entries({ preserved, removed, added })
      .filter(([, names]) => names.length)
      .map(([kind, names]) => `   ${kind}: ${names.sort().join(', ')}\n`);
    ui.write(`${options.run ? 'upgrade will perform the following actions:\n\n' : ''}requirements\n${rows.join('')}\n`);
    if (options.optimize.length) ui.write(`optimisations: ${options.optimize.toSorted().join(', ')}\n\n`);
    ui.write(
      rewrites ? 'processed revlogs:\n  - all-filelogs\n  - changelog\n  - manifest\n\n' : 'no revlogs to process\n\n',
    );
    if (!options.run) return ui.status('(use --run to convert the repository)\n');
    const backup = await changing(repo, () => upgrade(repo, new Set([...preserved, ...added]), rewrites));
    if (options.backup === false) backup.remove('');
    else ui.status(`copy of old repository backed up at ${backup.path}\n`);
  },
});
