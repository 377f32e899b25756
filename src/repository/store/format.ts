/** The formats that `[format]` can ask for, and the requirement behind each. */
import { ConfigError, HgError } from '../../foundation/base/errors';
import type { Config } from '../../foundation/config/config';
import type { Folder } from '../../foundation/vfs/folder';
import { ZSTD } from './requirements';

/** With `share-safe` these stay in `.hg/requires`, and all others go to the store. */
const OF_WORKING_DIRECTORY = new Set([
  'share-safe',
  'shared',
  'relshared',
  'exp-sparse',
  'dirstate-v2',
  'dirstate-tracked-key-v1',
]);

/** Put at `.hg/00changelog.i`. Its invalid version stops a Mercurial that is too old to know `.hg/store`. */
const GUARD_CHANGELOG = '\0\0\xff\xff dummy changelog to prevent using the old repo layout';

function prefersZstd(config: Config): boolean {
  const engines = config.value('format.revlog-compression');
  const usable = engines.find((name) => name === 'zstd' || name === 'zlib');
  if (engines.length && !usable)
    throw new HgError(
      'ABORT',
      `compression engines ${engines.map((name) => `"${name}"`).join(', ')} defined by format.revlog-compression not available`,
      'use zstd or zlib',
    );
  return usable !== 'zlib';
}

export function requirementsFor(config: Config): Set<string> {
  const experimental =
    config.items('format').find(([name]) => name.startsWith('exp-') && name !== 'exp-archived-phase') ??
    config.items('experimental').find(([name]) => name === 'revlogv2');
  if (experimental && !/^(0|no|false|off|)$/i.test(experimental[1]))
    throw new ConfigError(`the experimental format ${experimental[0]} is not supported`);
  const hasStore = config.value('format.usestore');
  const hasFncache = hasStore && config.value('format.usefncache');
  const isSparse = config.value('format.sparse-revlog');
  const choices = {
    revlogv1: true,
    store: hasStore,
    fncache: hasFncache,
    dotencode: hasFncache && config.value('format.dotencode'),
    [ZSTD]: prefersZstd(config),
    generaldelta: config.value('format.generaldelta') || config.value('format.usegeneraldelta'),
    sparserevlog: isSparse,
    treemanifest: config.value('experimental.treemanifest'),
    'dirstate-v2': config.value('format.use-dirstate-v2'),
    'dirstate-tracked-key-v1': config.value('format.use-dirstate-tracked-hint'),
    bookmarksinstore: hasStore && config.value('format.bookmarks-in-store'),
    'persistent-nodemap': config.value('format.use-persistent-nodemap'),
    'share-safe': hasStore && config.value('format.use-share-safe'),
    'internal-phase-2': config.value('format.use-internal-phase'),
    'exp-archived-phase': config.value('format.exp-archived-phase'),
  };
  return new Set(
    Object.entries(choices)
      .filter(([, isOn]) => isOn)
      .map(([name]) => name),
  );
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
