import { loadZstd } from '../codec/zstd';
import { derived } from '../repo/derived';
import type { Layout } from '../repo/layout';
import { Repository, type RepositoryOptions } from '../repo/repository';
import { usesZstd } from '../store/requirements';
import type { Ui } from '../ui/ui';
import { WorkingDirectory } from './working-directory';

const workingDirectory = derived((repo) => new WorkingDirectory(repo));

/** Loads what the repository's formats need, so that all reading after this is synchronous. */
export async function openRepository(
  ui: Ui,
  layout: Layout,
  options: Omit<RepositoryOptions, 'workingDirectory'> = {},
): Promise<Repository> {
  if (usesZstd(layout.requirements)) await loadZstd();
  return new Repository(ui, layout, { ...options, workingDirectory });
}
