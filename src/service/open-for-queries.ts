import { ConfigError, hasCode } from '../base/errors';
import type { ByteString } from '../base/types';
import { Config } from '../config/config';
import { loadConfig } from '../config/layers';
import { loadExtensions } from '../extensions/load';
import { configFiles, type Layout, readLayout } from '../repo/layout';
import type { Repository } from '../repo/repository';
import type { Host } from '../ui/host';
import { Output } from '../ui/output';
import { Ui } from '../ui/ui';
import type { Vfs } from '../vfs/vfs';
import { openRepository } from '../workdir/open-repository';
import { silentHost } from './browser-host';

const settingsTroubles = new WeakMap<Ui, ByteString>();

/** Why the repository is shown without its settings, or without an extension that they require. */
export function unreadSettings({ ui }: Repository): ByteString | undefined {
  return settingsTroubles.get(ui);
}

async function uiForQueries(host: Host, layout: Layout): Promise<Ui> {
  let ui = new Ui(host, new Output(host), new Config());
  try {
    ui = new Ui(host, new Output(host), loadConfig(host, configFiles(layout), []));
    await loadExtensions(ui);
  } catch (error) {
    if (!hasCode(error, 'CONFIG', 'ABORT')) throw error;
    const place = error instanceof ConfigError && error.location ? ` at ${error.location}` : '';
    settingsTroubles.set(ui, `the settings have an error${place}: ${error.message}`);
  }
  return ui;
}

/** Opens a repository to show all that is readable, even if its store or its settings are damaged. */
export async function openForQueries(vfs: Vfs, root: ByteString): Promise<Repository> {
  const layout = readLayout(vfs, root);
  const ui = await uiForQueries(silentHost(vfs, layout.root.path), layout);
  return openRepository(ui, layout, { toleratesDamage: true });
}
