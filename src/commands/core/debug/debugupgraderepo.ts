import { HgError } from '../../../foundation/base/errors';
import type { ByteString } from '../../../foundation/base/types';
import type { Repository } from '../../../repository/repository';
import { requirementsFor } from '../../../repository/store/format';
import { UNCOMPRESSED, ZSTD } from '../../../repository/store/requirements';
import { changing } from '../../../repository/transactions/locks';
import { defineCommand, flag, list, type Values } from '../../framework/command';
import { type RevlogKind, upgrade } from './upgrade-store';

/** Changing these leaves the revlogs as they are. */
const OUTSIDE_REVLOGS = ['share-safe', 'dirstate-v2', 'dirstate-tracked-key-v1'];
const REMOVABLE = [...OUTSIDE_REVLOGS, 'sparserevlog', 'persistent-nodemap', ZSTD, UNCOMPRESSED];
const ADDABLE = [...REMOVABLE, 'fncache', 'dotencode', 'generaldelta'];
/** No setting asks for these. */
const ALWAYS_KEPT = ['shared', 'relshared', 'largefiles', 'lfs'];
/** An upgrade does not carry these over. */
const NEVER_WRITTEN = /^(bookmarksinstore|internal-phase(-2)?|exp-archived-phase)$/;
const OPTIMIZATIONS = ['re-delta-parent', 're-delta-multibase', 're-delta-all', 're-delta-fulladd'];
/** Each kind of revlog by its option, with its name in the plan. */
const REVLOG_KINDS = { filelogs: 'all-filelogs', changelog: 'changelog', manifest: 'manifest' };
const ALL_KINDS = Object.keys(REVLOG_KINDS) as RevlogKind[];
/** Changing one of these changes every revlog, whichever the options choose. Each has its name for messages. */
const REVLOG_WIDE = new Map([
  ['dotencode', 'dotencode'],
  ['fncache', 'fncache'],
  ['generaldelta', 'generaldelta'],
  ['sparserevlog', 'sparserevlog'],
  ['persistent-nodemap', 'persistent-nodemap'],
  [ZSTD, 'compression'],
  [UNCOMPRESSED, 'compression'],
]);

const OPTIONS = {
  optimize: list('o', 'NAME', 'compute all deltas again, as in re-delta-all'),
  run: flag('', 'do it'),
  backup: flag('', 'keep the old store (the default)'),
  changelog: flag('', 'optimize the changelog'),
  manifest: flag('', 'optimize the manifests'),
  filelogs: flag('', "optimize the files' revlogs"),
};
type Options = Values<typeof OPTIONS>;

interface Plan {
  preserved: string[];
  removed: string[];
  added: string[];
  /** The revlogs that must be written anew. */
  rewritten: RevlogKind[];
}

function refuseAny(names: string[], problem: string, hint?: string): void {
  if (names.length) throw new HgError('ABORT', `${problem}: ${names.toSorted().join(', ')}`, hint);
}

function requireUpgradable({ layout }: Repository): void {
  const blocker = ['revlogv1', 'store'].find((name) => !layout.requirements.has(name));
  if (blocker) throw new HgError('ABORT', `cannot upgrade repository; requirement missing: ${blocker}`);
  if (layout.requirements.has('treemanifest'))
    throw new HgError('ABORT', 'cannot upgrade repository; unsupported source requirement: treemanifest');
}

/** Options that are on choose their kinds. Options that are only off choose the others. */
function chosenKinds(options: Options): RevlogKind[] {
  const named = ALL_KINDS.filter((kind) => options[kind]);
  return named.length ? named : ALL_KINDS.filter((kind) => options[kind] !== false);
}

function kindsToRewrite({ ui }: Repository, changed: string[], options: Options): RevlogKind[] {
  const reasons = [...new Set(changed.flatMap((name) => REVLOG_WIDE.get(name) ?? []))].sort();
  if (!reasons.length) return options.optimize.length ? chosenKinds(options) : [];
  for (const kind of (['filelogs', 'manifest', 'changelog'] as const).filter((one) => options[one] === false))
    ui.warn(
      `warning: ignoring ${kind === 'changelog' ? '' : ' '}--no-${kind}, as upgrade is changing: ${reasons[0]}\n`,
    );
  return ALL_KINDS;
}

function planUpgrade(repo: Repository, options: Options): Plan {
  const { layout, ui } = repo;
  const current = layout.requirements;
  const wanted = requirementsFor(ui.config);
  const added = [...wanted].filter((name) => !current.has(name));
  const removed = [...current].filter((name) => !wanted.has(name) && !ALWAYS_KEPT.includes(name));
  const unremovable = removed.filter((name) => !REMOVABLE.includes(name));
  refuseAny(unremovable, 'cannot upgrade repository; requirement would be removed');
  const unaddable = added.filter((name) => !ADDABLE.includes(name));
  refuseAny(unaddable, 'cannot upgrade repository; do not support adding requirement');
  const unsupported = [...wanted].filter((name) => NEVER_WRITTEN.test(name));
  refuseAny(unsupported, 'cannot upgrade repository; do not support destination requirement');
  const unknown = options.optimize.filter((name) => !OPTIMIZATIONS.includes(name));
  refuseAny(unknown, 'unknown optimization action requested', 'run without arguments to see valid optimizations');
  const preserved = [...current].filter((name) => !removed.includes(name));
  const rewritten = kindsToRewrite(repo, [...added, ...removed], options);
  return { preserved: preserved.sort(), removed: removed.sort(), added: added.sort(), rewritten };
}

function describePlan({ preserved, removed, added, rewritten }: Plan, optimizations: ByteString[]): ByteString {
  const rows = Object.entries({ preserved, removed, added })
    .filter(([, names]) => names.length)
    .map(([kind, names]) => `   ${kind}: ${names.join(', ')}\n`);
  const revlogs = rewritten.map((kind) => `  - ${REVLOG_KINDS[kind]}\n`);
  return [
    `requirements\n${rows.join('')}\n`,
    optimizations.length ? `optimisations: ${[...new Set(optimizations)].sort().join(', ')}\n\n` : '',
    revlogs.length ? `processed revlogs:\n${revlogs.join('')}\n` : 'no revlogs to process\n\n',
  ].join('');
}

function refuseStoreOfShare({ layout, hg }: Repository, { added, removed }: Plan, options: Options): void {
  if (layout.source === hg) return;
  const formats = [...added, ...removed].filter((name) => !name.startsWith('dirstate'));
  const actions = new Set([...formats.map((name) => REVLOG_WIDE.get(name) ?? name), ...options.optimize]);
  refuseAny([...actions], 'cannot use these actions on a share repository', 'upgrade the main repository directly');
}

function warnOfShares({ ui }: Repository, { added, removed }: Plan): void {
  if (added.includes('share-safe'))
    ui.warn(
      'repository upgraded to share safe mode, existing shares will still work in old non-safe mode. ' +
        'Re-share existing shares to use them in safe mode New shares will be created in safe mode.\n',
    );
  if (removed.includes('share-safe'))
    ui.warn(
      'repository downgraded to not use share safe mode, existing shares will not work and needs to be reshared.\n',
    );
}

export default defineCommand({
  usage: '',
  summary: 'convert the repository to the formats that [format] asks for',
  help: `Without --run, only shows what would change. The old store is kept in .hg/upgradebackup.*. The optimizations are
    ${OPTIMIZATIONS.join(', ')}; all compute every delta again.`,
  argumentCount: [0, 0],
  options: OPTIONS,
  async run({ ui, repo, options }) {
    requireUpgradable(repo);
    const plan = planUpgrade(repo, options);
    const { preserved, removed, added, rewritten } = plan;
    refuseStoreOfShare(repo, plan, options);
    if (options.run && !rewritten.length && !added.length && !removed.length) return ui.status('nothing to do\n');
    if (options.run) ui.write('upgrade will perform the following actions:\n\n');
    ui.write(describePlan(plan, options.optimize));
    if (!options.run) return ui.status(`(use --run to convert it; --optimize takes ${OPTIMIZATIONS.join(', ')})\n`);
    const backup = await changing(repo, () => upgrade(repo, new Set([...preserved, ...added]), rewritten));
    if (options.backup === false) backup.remove('');
    else ui.status(`copy of old repository backed up at ${backup.path}\n`);
    return warnOfShares(repo, plan);
  },
});
