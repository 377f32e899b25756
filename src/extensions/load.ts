import { fromText } from '../base/bytes';
import { HgError, messageOf } from '../base/errors';
import { Config, isExtensionEnabled } from '../config/config';
import { revsetPredicates } from '../revset/predicates/index';
import { Ui } from '../ui/ui';
import type { Extension } from './extension';

/** Finds the extensions that a configuration enables. One worker serves many repositories, so each addition checks its own setting. */
const strip = () => import('../commands/changing/strip');
const NOW_IN_CORE = { summary: 'nothing: what it did is always on' };

export const BUILT_IN: Readonly<Record<string, Extension>> = {
  histedit: {
    summary: 'reorder, join, change or drop changesets',
    commands: { histedit: () => import('./histedit/command') },
  },
  mq: { summary: 'show applied patches as tags', commands: { strip }, setUp: () => import('./mq-tags') },
  rebase: {
    summary: 'move changesets onto another',
    commands: { rebase: () => import('./rebase/command'), pull: () => import('./rebase/pull') },
  },
  record: { summary: 'choose the changes to commit', commands: { record: () => import('./record') } },
  strip: { summary: 'remove changesets', commands: { strip } },
  color: NOW_IN_CORE,
  progress: NOW_IN_CORE,
  purge: NOW_IN_CORE,
  shelve: NOW_IN_CORE,
};

const loaded = new Map<string, Extension>();

function enabledNames(config: Config): string[] {
  const names = config.items('extensions').map(([key]) => key.replace(/^hgext[./]/, ''));
  return [...new Set(names)].filter((name) => !name.includes(':') && isExtensionEnabled(config, name));
}

/** Of those that `loadExtensions` has found. */
export function enabledExtensions(config: Config): [name: string, Extension][] {
  return enabledNames(config).flatMap((name) =>
    loaded.has(name) ? [[name, loaded.get(name)!] as [string, Extension]] : [],
  );
}

async function load({ host, config }: Ui, name: string): Promise<Extension> {
  const extension =
    ((await host.loadExtension?.(name, config.section('extensions').get(name))) as Extension | undefined) ??
    (Object.hasOwn(BUILT_IN, name) ? BUILT_IN[name] : undefined);
  if (!extension) throw new HgError('UNSUPPORTED', 'hgwasm has no such extension');
  await extension.setUp?.();
  const register = <Entry>(table: Map<string, Entry>, entries: Record<string, Entry>) => {
    const taken = Object.keys(entries).find((key) => table.has(key));
    if (taken) throw new HgError('INPUT', `the name ${taken} is taken`);
    for (const [key, entry] of Object.entries(entries)) table.set(key, { ...entry, extension: name });
  };
  register(revsetPredicates, extension.revsetPredicates ?? {});
  if (extension.templateKeywords)
    register((await import('../template/keywords')).templateKeywords, extension.templateKeywords);
  return extension;
}

/** An extension that cannot be loaded gets a warning, unless it is among `failed` already. */
export async function loadExtensions(ui: Ui, failed = new Set<string>()): Promise<void> {
  for (const name of enabledNames(ui.config).filter((one) => !loaded.has(one) && !failed.has(one))) {
    try {
      loaded.set(name, await load(ui, name));
    } catch (error) {
      const message = `failed to import extension "${name}": ${fromText(messageOf(error))}`;
      if (ui.config.boolean('extensions', `${name}:required`) ?? ui.config.boolean('extensions', '*:required'))
        throw new HgError('ABORT', message);
      failed.add(name);
      ui.warn(`*** ${message}\n`);
    }
  }
}
