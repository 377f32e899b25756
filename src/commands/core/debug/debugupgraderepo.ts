import { HgError } from '../../../foundation/base/errors';
import type { ByteString } from '../../../foundation/base/types';
import type { Repository } from '../../../repository/repository';
import { requirementsFor } from '../../../repository/store/format';
import { ZSTD } from '../../../repository/store/requirements';
import { changing } from '../../../repository/transactions/locks';
import { defineCommand, flag, list } from '../../framework/command';
import { upgrade } from './upgrade-store';

/** Changing these leaves the revlogs as they are. */
const OUTSIDE_REVLOGS = ['share-safe', 'dirstate-v2', 'dirstate-tracked-key-v1'];
const REMOVABLE = [...OUTSIDE_REVLOGS, 'sparserevlog', 'persistent-nodemap', ZSTD];
const ADDABLE = [...REMOVABLE, 'fncache', 'dotencode', 'generaldelta'];
/** The requirements for phases and bookmarks stay, even if the settings no longer ask for them. */
const ALWAYS_KEPT = /phase|^bookmarks/;
const OPTIMIZATIONS = ['re-delta-parent', 're-delta-multibase', 're-delta-all', 're-delta-fulladd'];
interface Plan {
  preserved: string[];
  removed: string[];
  added: string[];
  /** Whether every revlog must be written anew. */
  rewrites: boolean;
}

function refuseAny(names: string[], problem: string, hint?: string): void {
  if (names.length) throw new HgError('ABORT', `${problem}: ${names.toSorted().join(', ')}`, hint);
}

function requireUpgradable({ layout, hg }: Repository): void {
  const blocker = ['revlogv1', 'store'].find((name) => !layout.requirements.has(name));
  if (blocker) throw new HgError('ABORT', `cannot upgrade repository; missing a requirement: ${blocker}`);
  if (layout.requirements.has('treemanifest'))
    throw new HgError('ABORT', 'cannot upgrade repository; unsupported source requirement: treemanifest');
  if (layout.source !== hg)
    throw new HgError(
      'ABORT',
      'cannot use `hg debugupgraderepo` on a share repository',
      'upgrade the main repository directly',
    );
}

function planUpgrade({ layout, ui }: Repository, optimizations: ByteString[]): Plan {
  const unknown = optimizations.filter((name) => !OPTIMIZATIONS.includes(name));
  refuseAny(unknown, 'unknown optimization action requested', `choose from ${OPTIMIZATIONS.join(', ')}`);
  const current = layout.requirements;
  const wanted = requirementsFor(ui.config);
  const added = [...wanted].filter((name) => !current.has(name));
  const removed = [...current].filter((name) => !wanted.has(name) && !ALWAYS_KEPT.test(name));
  const unremovable = removed.filter((name) => !REMOVABLE.includes(name));
  refuseAny(unremovable, 'cannot upgrade repository; requirement would be removed');
  const unaddable = added.filter((name) => !ADDABLE.includes(name));
  refuseAny(unaddable, 'cannot upgrade repository; do not support adding requirement');
  const preserved = [...current].filter((name) => !removed.includes(name));
  const rewrites = optimizations.length > 0 || [...added, ...removed].some((name) => !OUTSIDE_REVLOGS.includes(name));
  return { preserved: preserved.sort(), removed: removed.sort(), added: added.sort(), rewrites };
}

function describePlan({ preserved, removed, added, rewrites }: Plan, optimizations: ByteString[]): ByteString {
  const rows = Object.entries({ preserved, removed, added })
    .filter(([, names]) => names.length)
    .map(([kind, names]) => `   ${kind}: ${names.join(', ')}\n`);
  return [
    `requirements\n${rows.join('')}\n`,
    optimizations.length ? `optimisations: ${optimizations.toSorted().join(', ')}\n\n` : '',
    rewrites ? 'processed revlogs:\n  - all-filelogs\n  - changelog\n  - manifest\n\n' : 'no revlogs to process\n\n',
  ].join('');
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
    requireUpgradable(repo);
    const plan = planUpgrade(repo, options.optimize);
    const { preserved, removed, added, rewrites } = plan;
    if (options.run && !rewrites && !added.length && !removed.length) return ui.status('nothing to do\n');
    if (options.run) ui.write('upgrade will perform the following actions:\n\n');
    ui.write(describePlan(plan, options.optimize));
    if (!options.run) return ui.status('(use --run to convert the repository)\n');
    const backup = await changing(repo, () => upgrade(repo, new Set([...preserved, ...added]), rewrites));
    if (options.backup === false) backup.remove('');
    else ui.status(`copy of old repository backed up at ${backup.path}\n`);
  },
});
