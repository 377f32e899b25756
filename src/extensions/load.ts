import { type Config, isExtensionEnabled } from '../config/config';

/** A module registers what it adds when it is imported. One worker serves many repositories, so each addition checks its own setting. */
const EXTENSIONS: Record<string, () => Promise<unknown>> = { mq: () => import('./mq-tags') };

export async function loadExtensions(config: Config): Promise<void> {
  for (const [name, load] of Object.entries(EXTENSIONS)) if (isExtensionEnabled(config, name)) await load();
}
