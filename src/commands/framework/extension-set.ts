/** Finds and loads extensions. One worker serves many repositories, so each use checks its own settings. */
import { fromText } from '../../foundation/base/bytes';
import { HgError, messageOf } from '../../foundation/base/errors';
import type { ByteString } from '../../foundation/base/types';
import { Config } from '../../foundation/config/config';
import { Ui } from '../../foundation/ui/ui';
import { Slot } from '../../foundation/ui/wiring';
import { BUILT_IN_PREDICATES } from '../../languages/revset/predicates/index';
import { PEER_PREDICATES } from '../../operations/exchange/predicates';
import { addOnsByName } from '../../repository/add-ons';
import { Repository } from '../../repository/repository';
import type { Command, Options } from './command';
import type { Extension, Run } from './extension';

function isEnabled(config: Config, name: string): boolean {
  const setting =
    config.value('extensions.*', name) ??
    config.value('extensions.*', `hgext.${name}`) ??
    config.value('extensions.*', `hgext/${name}`);
  return setting !== undefined && !setting.startsWith('!');
}

function enabledNames(config: Config): string[] {
  const names = config.items('extensions').map(([key]) => key.replace(/^hgext[./]/, ''));
  return [...new Set(names)].filter((name) => !name.includes(':') && isEnabled(config, name));
}

/** The wrapper of this name goes around the hooks of any command too, and around the check of its arguments. */
export const COMMAND_LINE = 'command line';

/** The languages to which an extension can add names. */
type Addition = 'revsetPredicates' | 'templateKeywords';

export class ExtensionSet {
  readonly builtIn: ReadonlyMap<string, Extension>;
  private readonly unavailable: ReadonlyMap<string, string>;
  private readonly loaded = new Map<string, Extension>();

  /** `unavailable` says, for some of Mercurial's extensions, why they cannot be had. */
  constructor(builtIn: Record<string, Extension>, unavailable: Record<string, string>) {
    this.builtIn = new Map(Object.entries(builtIn));
    this.unavailable = new Map(Object.entries(unavailable));
  }

  /** Those that the settings enable, among the ones that are loaded. */
  enabled(config: Config): [name: string, Extension][] {
    const names = enabledNames(config).filter((name) => this.loaded.has(name));
    return names.map((name) => [name, this.loaded.get(name)!]);
  }

  /** An extension that cannot be loaded gets a warning, unless it is among `failed` already. */
  async loadEnabled(ui: Ui, failed = new Set<string>()): Promise<void> {
    for (const name of enabledNames(ui.config).filter((one) => !this.loaded.has(one) && !failed.has(one))) {
      try {
        await this.load(ui, name);
      } catch (error) {
        const message = `failed to import extension "${name}": ${fromText(messageOf(error))}`;
        if (ui.config.value('extensions.*:required', name) ?? ui.config.value('extensions.*:required', '*'))
          throw new HgError('ABORT', message);
        failed.add(name);
        ui.warn(`*** ${message}\n`);
      }
    }
  }

  private async load({ host, config }: Ui, name: string): Promise<void> {
    const outside = (await host.loadExtension?.(name, config.section('extensions').get(name))) as Extension | undefined;
    const found = outside ?? this.builtIn.get(name);
    if (!found) throw new HgError('UNSUPPORTED', this.unavailable.get(name) ?? 'hgwasm has no such extension');
    const extension = { ...found, ...(await found.setUp?.())?.default };
    const keywords = extension.templateKeywords && (await import('../../languages/template/keywords')).templateKeywords;
    // Another call may have loaded it meanwhile.
    if (this.loaded.has(name)) return;
    this.refuseTakenNames(extension, 'revsetPredicates', [
      ...BUILT_IN_PREDICATES.keys(),
      ...Object.keys(PEER_PREDICATES),
    ]);
    this.refuseTakenNames(extension, 'templateKeywords', keywords?.keys() ?? []);
    this.loaded.set(name, extension);
  }

  private refuseTakenNames(extension: Extension, kind: Addition, ofCore: Iterable<string>): void {
    const ofOthers = [...this.loaded.values()].flatMap((other) => Object.keys(other[kind] ?? {}));
    const taken = new Set([...ofCore, ...ofOthers]);
    const clash = Object.keys(extension[kind] ?? {}).find((name) => taken.has(name));
    if (clash) throw new HgError('INPUT', `the name ${clash} is taken`);
  }

  private applies(name: string, repo: Repository): boolean {
    return isEnabled(repo.ui.config, name) || !!this.builtIn.get(name)?.isNeededBy?.(repo);
  }

  /** Attaches the extensions that apply to a repository, among the ones that are loaded. */
  attach(repo: Repository): void {
    const attached = addOnsByName(repo);
    for (const [name, extension] of this.loaded)
      if (!attached.has(name) && this.applies(name, repo)) attached.set(name, extension.attach?.(repo) ?? {});
  }

  async loadAndAttach(repo: Repository): Promise<void> {
    for (const name of this.builtIn.keys())
      if (!this.loaded.has(name) && this.applies(name, repo)) await this.load(repo.ui, name);
    this.attach(repo);
  }

  added<Kind extends Addition>(config: Config, kind: Kind): NonNullable<Extension[Kind]> {
    const tables = this.enabled(config).map(([, extension]) => extension[kind]);
    return Object.assign({}, ...tables) as NonNullable<Extension[Kind]>;
  }

  addedOptions(config: Config, name: string, command: Command): Options {
    const tables = this.enabled(config).map(([, extension]) => extension.optionsFor?.(name, command));
    return Object.assign({}, ...tables) as Options;
  }

  rewriteLocation(ui: Ui, given: ByteString): ByteString {
    let location = given;
    for (const [, extension] of this.enabled(ui.config))
      location = extension.rewriteLocation?.(ui, location) ?? location;
    return location;
  }

  private runWrapped(first: Run, keys: string[], work: (run: Run) => Promise<number>): Promise<number> {
    const { ui, repo } = first;
    const names = repo ? [...addOnsByName(repo).keys()] : enabledNames(ui.config);
    const wrappers = keys.flatMap((key) => names.flatMap((one) => this.loaded.get(one)?.wrappers?.[key] ?? []));
    const proceed = (run: Run, depth: number): Promise<number> => {
      const wrapper = wrappers[depth];
      return wrapper ? wrapper(run, (changes) => proceed({ ...run, ...changes }, depth + 1)) : work(run);
    };
    return proceed(first, 0);
  }

  /** Runs a command inside the wrappers of the extensions that apply. */
  run(first: Run): Promise<number> {
    return this.runWrapped(first, ['*', first.name], async (run) => (await first.command.run(run as never)) ?? 0);
  }

  /** `work` is all that a command line does, with its hooks. */
  runCommandLine(run: Run, work: () => Promise<number>): Promise<number> {
    return this.runWrapped(run, [COMMAND_LINE], work);
  }
}

export const EXTENSIONS = new Slot(new ExtensionSet({}, {}));
