import { attempt } from '../base/errors';
import type { ByteString } from '../base/types';
import { Config } from '../config/config';
import { loadConfig } from '../config/layers';
import { loadExtensions } from '../extensions/load';
import { configFiles, readLayout } from '../repo/layout';
import type { Repository } from '../repo/repository';
import { Output } from '../ui/output';
import { Ui } from '../ui/ui';
import type { Vfs } from '../vfs/vfs';
import { openRepository } from '../workdir/open-repository';
import { silentHost } from './browser-host';

/** Opens a repository to show all that is readable, even if its store or its settings are damaged. */
export async function openForQueries(vfs: Vfs, root: ByteString): Promise<Repository> {
  const layout = readLayout(vfs, root);
  const host = silentHost(vfs, layout.root.path);
  const withConfig = (config: Config) => new Ui(host, new Output(host), config);
  const ui = attempt(() => withConfig(loadConfig(host, configFiles(layout), [])), 'CONFIG') ?? withConfig(new Config());
  await loadExtensions(ui).catch(() => undefined);
  return openRepository(ui, layout, { toleratesDamage: true });
}
