/** Finds the extensions that apply. One worker serves many repositories, so each addition checks its own setting. */
import { fromText } from '../../foundation/base/bytes';
import { HgError, messageOf } from '../../foundation/base/errors';
import { Config, isExtensionEnabled } from '../../foundation/config/config';
import type { Command, Options } from '../framework/command';
import { addOnsByName, useAddOnSource } from '../../repository/add-ons';
import type { Repository } from '../../repository/repository';
import { revsetPredicates } from '../../languages/revset/predicates/index';
import { Ui } from '../../foundation/ui/ui';
import { BUILT_IN, UNAVAILABLE } from './built-in';
import type { Extension, Run } from './extension';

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
  const found =
    ((await host.loadExtension?.(name, config.section('extensions').get(name))) as Extension | undefined) ??
    (Object.hasOwn(BUILT_IN, name) ? BUILT_IN[name] : undefined);
  if (!found)
    throw new HgError(
      'UNSUPPORTED',
      Object.hasOwn(UNAVAILABLE, name) ? UNAVAILABLE[name]! : 'hgwasm has no such extension',
    );
  const extension = { ...found, ...(await found.setUp?.())?.default };
  // Another call may have loaded it meanwhile.
  if (loaded.has(name)) return loaded.get(name)!;
  const register = <Entry extends { extension?: string }>(
    table: Map<string, Entry>,
    entries: Record<string, Entry>,
  ) => {
    const taken = Object.keys(entries).find((key) => table.has(key) && table.get(key)!.extension !== name);
    if (taken) throw new HgError('INPUT', `the name ${taken} is taken`);
    for (const [key, entry] of Object.entries(entries)) table.set(key, { ...entry, extension: name });
  };
  register(revsetPredicates, extension.revsetPredicates ?? {});
  if (extension.templateKeywords)
    register((await import('../../languages/template/keywords')).templateKeywords, extension.templateKeywords);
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

const applies = (name: string, repo: Repository) =>
  isExtensionEnabled(repo.ui.config, name) || !!BUILT_IN[name]?.isNeededBy?.(repo);

/** Attaches the extensions that apply, of those that are loaded. */
export function attachLoaded(repo: Repository): void {
  const attached = addOnsByName(repo);
  for (const [name, extension] of loaded)
    if (!attached.has(name) && applies(name, repo)) attached.set(name, extension.attach?.(repo) ?? {});
}

useAddOnSource(async (repo) => {
  for (const name of Object.keys(BUILT_IN))
    if (!loaded.has(name) && applies(name, repo)) loaded.set(name, await load(repo.ui, name));
  attachLoaded(repo);
});

export function addedOptions(config: Config, name: string, command: Command): Options {
  return Object.assign(
    {},
    ...enabledExtensions(config).map(([, extension]) => extension.optionsFor?.(name, command)),
  ) as Options;
}

/** Runs a command inside the wrappers of the extensions that apply. */
export async function runExtended(
  name: string,
  command: Command,
  invocation: Omit<Run, 'name' | 'command'>,
): Promise<number> {
  const { ui, repo } = invocation;
  const names = repo ? [...addOnsByName(repo).keys()] : enabledNames(ui.config);
  const wrappers = ['*', name].flatMap((key) => names.flatMap((one) => loaded.get(one)?.wrappers?.[key] ?? []));
  const proceed = async (run: Run, depth: number): Promise<number> =>
    wrappers[depth]
      ? wrappers[depth](run, (changes) => proceed({ ...run, ...changes }, depth + 1))
      : ((await command.run(run as never)) ?? 0);
  return proceed({ name, command, ...invocation }, 0);
}
