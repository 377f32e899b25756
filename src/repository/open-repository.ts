import type { ByteString } from '../foundation/base/types';
import { loadZstd } from '../foundation/codec/zstd';
import { loadConfig } from '../foundation/config/layers';
import { prepareAddOns } from './add-ons';
import { type Layout, requireStore } from './layout';
import { Repository, type RepositoryOptions } from './repository';
import { usesZstd } from './store/requirements';
import { Ui } from '../foundation/ui/ui';
import { openedDirstate } from './dirstate/dirstate';
import { seePendingChanges } from './transactions/pending';
import { WorkingDirectory } from './workdir/working-directory';

const WORKING_DIRECTORY = {
  workingDirectory: (repo: Repository) => new WorkingDirectory(repo),
  openParents: (repo: Repository) => openedDirstate(repo)?.parents,
};

type OpeningOptions = Omit<RepositoryOptions, keyof typeof WORKING_DIRECTORY>;

/** Loads what the repository's formats need, so that all reading after this is synchronous. */
export async function openRepository(ui: Ui, layout: Layout, options: OpeningOptions = {}): Promise<Repository> {
  if (layout.mismatch) (await import('./share-mismatch')).settleMismatch(ui, layout, layout.mismatch);
  if (usesZstd(layout.requirements)) await loadZstd();
  const repo = openAtOnce(ui, layout, options);
  await prepareAddOns(repo);
  return repo;
}

/** For a caller that has loaded all that the repository may need. */
export function openAtOnce(ui: Ui, layout: Layout, options: OpeningOptions): Repository {
  requireStore(layout);
  const { hg, source, store } = layout;
  const { vfs } = hg;
  // New files take the store folder's permissions, so that a group can share it whatever each member's umask is.
  for (const { path } of new Set([store, hg, source]))
    vfs.disk?.inheritMode(path, vfs.stat(vfs.realPath(store.path))!.mode);
  seePendingChanges(ui.host, layout);
  return new Repository(ui, layout, { ...options, ...WORKING_DIRECTORY });
}

/** The `Ui` for another repository: its own configuration files replace this one's, and the command line still applies. */
export function uiForPeer(ui: Ui, files: [file: ByteString, root: ByteString][]): Ui {
  const fromCommandLine = ui.config
    .sectionNames()
    .flatMap((section) =>
      [...ui.config.section(section)]
        .filter(([, { source }]) => source.startsWith('-'))
        .map(([key, setting]) => ({ section, key, ...setting })),
    );
  const overrides = fromCommandLine.map(({ section, key, value }) => [section, key, value] as const);
  const config = loadConfig(ui.host, files, overrides, (message) => ui.warn(message));
  for (const { section, key, value, source, base } of fromCommandLine) config.set(section, key, value, source, base);
  return new Ui(ui.host, ui.output, config, ui.encoding);
}
