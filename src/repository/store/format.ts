/** The formats that `[format]` can ask for, and the requirement behind each. */
import { ConfigError, HgError } from '../../foundation/base/errors';
import { parseBoolean } from '../../foundation/base/strings';
import type { Config } from '../../foundation/config/config';
import type { Ui } from '../../foundation/ui/ui';
import type { Folder } from '../../foundation/vfs/folder';
import { UNCOMPRESSED, ZSTD } from './requirements';

/** With `share-safe` these stay in `.hg/requires`, and all others go to the store. */
export const OF_WORKING_DIRECTORY = new Set([
  'share-safe',
  'shared',
  'relshared',
  'exp-sparse',
  'dirstate-v2',
  'dirstate-tracked-key-v1',
]);

/** The settings that need a store, each with hg's spelling of a word in its warning. */
const NEEDING_STORE = [
  ['bookmarks-in-store', 'beacuse'],
  ['use-share-safe', 'because'],
] as const;

/** Put at `.hg/00changelog.i`. Its invalid version stops a Mercurial that is too old to know `.hg/store`. */
const GUARD_CHANGELOG = '\0\0\xff\xff dummy changelog to prevent using the old repo layout';

/** The requirement that each way of compressing adds. */
const COMPRESSIONS = new Map([
  ['zstd', [ZSTD]],
  ['zlib', []],
  ['none', [UNCOMPRESSED]],
]);

function compressionRequirements(config: Config): string[] {
  const engines = config.value('format.revlog-compression');
  const usable = engines.find((name) => COMPRESSIONS.has(name));
  if (engines.length && !usable)
    throw new HgError(
      'ABORT',
      `compression engines ${engines.map((name) => `"${name}"`).join(', ')} defined by format.revlog-compression not available`,
      'run "hg debuginstall" to list available compression engines',
    );
  return COMPRESSIONS.get(usable ?? 'zstd')!;
}

export function requirementsFor(config: Config): Set<string> {
  const experimental =
    config.items('format').find(([name]) => name.startsWith('exp-') && name !== 'exp-archived-phase') ??
    config.items('experimental').find(([name]) => name === 'revlogv2');
  if (experimental && !/^(0|no|false|off|)$/i.test(experimental[1]))
    throw new ConfigError(`the experimental format ${experimental[0]} is not supported`);
  const hasStore = config.value('format.usestore');
  const hasFncache = hasStore && config.value('format.usefncache');
  const hasGeneralDelta = config.value('format.generaldelta') || config.value('format.usegeneraldelta');
  const choices = {
    revlogv1: true,
    store: hasStore,
    fncache: hasFncache,
    dotencode: hasFncache && config.value('format.dotencode'),
    generaldelta: hasGeneralDelta,
    sparserevlog: hasGeneralDelta && config.value('format.sparse-revlog'),
    treemanifest: config.value('experimental.treemanifest'),
    'dirstate-v2': config.value('format.use-dirstate-v2'),
    'dirstate-tracked-key-v1': config.value('format.use-dirstate-tracked-hint'),
    bookmarksinstore: hasStore && config.value('format.bookmarks-in-store'),
    'persistent-nodemap': config.value('format.use-persistent-nodemap'),
    'share-safe': hasStore && config.value('format.use-share-safe'),
    'internal-phase-2': config.value('format.use-internal-phase'),
    'exp-archived-phase': config.value('format.exp-archived-phase'),
  };
  const chosen = Object.entries(choices).flatMap(([name, isOn]) => (isOn ? [name] : []));
  return new Set([...chosen, ...compressionRequirements(config)]);
}

/** As `requirementsFor`, but with `share-safe` also where there is no store folder. */
export function wishedRequirements(config: Config): Set<string> {
  const wished = requirementsFor(config);
  return config.value('format.use-share-safe') ? wished.add('share-safe') : wished;
}

/** As `requirementsFor`, with a warning for each setting that was given in vain. */
export function formatsOfNew(ui: Ui): Set<string> {
  const { config } = ui;
  const isAskedFor = (key: string) => parseBoolean(config.get('format', key) ?? '');
  if (!config.value('format.usestore')) {
    for (const [key, because] of NEEDING_STORE.filter(([name]) => isAskedFor(name)))
      ui.warn(
        `ignoring enabled 'format.${key}' config ${because} it is incompatible with disabled 'format.usestore' config\n`,
      );
  }
  return requirementsFor(config);
}

export function writeRequirements(hg: Folder, requirements: ReadonlySet<string>, store = hg.folder('store')): void {
  const isOwn = (name: string) => !requirements.has('share-safe') || OF_WORKING_DIRECTORY.has(name);
  const lines = (names: string[]) =>
    names
      .sort()
      .map((name) => `${name}\n`)
      .join('');
  if (requirements.has('share-safe')) store.write('requires', lines([...requirements].filter((name) => !isOwn(name))));
  hg.write('requires', lines([...requirements].filter(isOwn)));
  if (!requirements.has('share-safe') && requirements.has('store')) store.remove('requires');
}

export function createRepositoryFiles(hg: Folder, requirements: ReadonlySet<string>): void {
  for (const folder of requirements.has('store') ? ['cache', 'wcache', 'store'] : ['cache', 'wcache'])
    hg.vfs.mkdir(hg.join(folder));
  if (requirements.has('store')) hg.write('00changelog.i', GUARD_CHANGELOG);
  writeRequirements(hg, requirements);
}
