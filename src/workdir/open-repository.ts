import { loadZstd } from '../codec/zstd';
import type { Layout } from '../repo/layout';
import { Repository, type RepositoryOptions } from '../repo/repository';
import { usesZstd } from '../store/requirements';
import type { Ui } from '../ui/ui';
import { openedDirstate } from './dirstate';
import { WorkingDirectory } from './working-directory';

const WORKING_DIRECTORY = {
  workingDirectory: (repo: Repository) => new WorkingDirectory(repo),
  openParents: (repo: Repository) => openedDirstate(repo)?.parents,
};

/** Loads what the repository's formats need, so that all reading after this is synchronous. */
export async function openRepository(
  ui: Ui,
  layout: Layout,
  options: Omit<RepositoryOptions, keyof typeof WORKING_DIRECTORY> = {},
): Promise<Repository> {
  if (usesZstd(layout.requirements)) await loadZstd();
  return new Repository(ui, layout, { ...options, ...WORKING_DIRECTORY });
}
