import { EXTENSIONS } from '../../../commands/framework/extension-set';
import { ConfigError, hasCode } from '../../../foundation/base/errors';
import type { ByteString } from '../../../foundation/base/types';
import { Config } from '../../../foundation/config/config';
import { loadConfig } from '../../../foundation/config/layers';
import type { Host } from '../../../foundation/ui/host';
import { Output } from '../../../foundation/ui/output';
import { Ui } from '../../../foundation/ui/ui';
import type { Vfs } from '../../../foundation/vfs/vfs';
import { configFiles, type Layout, readLayout } from '../../../repository/layout';
import { openRepository } from '../../../repository/open-repository';
import type { Repository } from '../../../repository/repository';
import { silentHost } from '../browser-host';

const settingsTroubles = new WeakMap<Ui, ByteString>();

/** Why the repository is shown without its settings, or without an extension that they require. */
export function unreadSettings({ ui }: Repository): ByteString | undefined {
  return settingsTroubles.get(ui);
}

async function uiForQueries(host: Host, layout: Layout): Promise<Ui> {
  let ui = new Ui(host, new Output(host), new Config());
  try {
    ui = new Ui(host, new Output(host), loadConfig(host, configFiles(layout), []));
    await EXTENSIONS.of(host).loadEnabled(ui);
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
