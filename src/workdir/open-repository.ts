import type { ByteString } from '../base/types';
import { loadZstd } from '../codec/zstd';
import { loadConfig } from '../config/layers';
import { prepareAddOns } from '../repo/add-ons';
import type { Layout } from '../repo/layout';
import { Repository, type RepositoryOptions } from '../repo/repository';
import { usesZstd } from '../store/requirements';
import { Ui } from '../ui/ui';
import { openedDirstate } from './dirstate';
import { WorkingDirectory } from './working-directory';

const WORKING_DIRECTORY = {
  workingDirectory: (repo: Repository) => new WorkingDirectory(repo),
  openParents: (repo: Repository) => openedDirstate(repo)?.parents,
};

type OpeningOptions = Omit<RepositoryOptions, keyof typeof WORKING_DIRECTORY>;

/** Loads what the repository's formats need, so that all reading after this is synchronous. */
export async function openRepository(ui: Ui, layout: Layout, options: OpeningOptions = {}): Promise<Repository> {
  if (usesZstd(layout.requirements)) await loadZstd();
  const repo = openAtOnce(ui, layout, options);
  await prepareAddOns(repo);
  return repo;
}

/** For a caller that has loaded all that the repository may need. */
export function openAtOnce(ui: Ui, layout: Layout, options: OpeningOptions): Repository {
  return new Repository(ui, layout, { ...options, ...WORKING_DIRECTORY });
}

/** Another repository has its own settings in place of this one's, and the same command line. */
export function uiForPeer(ui: Ui, files: [file: ByteString, root: ByteString][]): Ui {
  const config = loadConfig(ui.host, files, []);
  for (const section of ui.config.sectionNames()) {
    for (const [key, { value, source, base }] of ui.config.section(section))
      if (source.startsWith('-')) config.set(section, key, value, source, base);
  }
  return new Ui(ui.host, ui.output, config, ui.encoding);
}
