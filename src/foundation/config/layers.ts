/** Builds the configuration from its layers: environment, system, user, repository, then the command line. */
import { attempt, ConfigError, FileError, HgError } from '../base/errors';
import { expandPath, joinPath } from '../base/paths';
import { parseBoolean, splitOnce, trim } from '../base/strings';
import type { ByteString } from '../base/types';
import { resolveGiven, splitPathList } from '../vfs/disk';
import { Folder } from '../vfs/folder';
import type { Vfs } from '../vfs/vfs';
import { Config } from './config';
import { type Environment, readHgrc } from './hgrc';

export interface ConfigPlace {
  vfs: Vfs;
  env: Environment;
  cwd: ByteString;
  /** The owner of a file, if that is somebody else. A repository's settings can run programs. */
  foreignOwner?(path: ByteString): { user: ByteString; group: ByteString } | undefined;
}

export const SYSTEM_HGRC = '/etc/mercurial/hgrc';

const FROM_ENVIRONMENT = [
  ['EDITOR', 'ui', 'editor'],
  ['VISUAL', 'ui', 'editor'],
  ['PAGER', 'pager', 'pager'],
] as const;

const TWEAKED_DEFAULTS = [
  'ui.rollback=False',
  'ui.statuscopies=yes',
  'ui.interface=curses',
  'ui.relative-paths=yes',
  'commands.grep.all-files=True',
  'commands.update.check=noconflict',
  'commands.status.verbose=True',
  'commands.resolve.explicit-re-merge=True',
  'diff.git=1',
  'diff.showfunc=1',
  'diff.word-diff=1',
];

const PLAIN_UI_SETTINGS =
  'debug fallbackencoding quiet slash logtemplate message-output statuscopies style traceback verbose';
/** Sections that `HGPLAIN` empties, with the word in `HGPLAINEXCEPT` that keeps each. */
const PLAIN_SECTIONS = {
  defaults: '',
  commands: '',
  'command-templates': '',
  alias: 'alias',
  revsetalias: 'revsetalias',
  templatealias: 'templatealias',
};

/** Whether scripts asked for output that no configuration changes, for one feature or in general. */
export function isPlain(env: Environment, feature = ''): boolean {
  if (env.HGPLAIN === undefined && env.HGPLAINEXCEPT === undefined) return false;
  if (feature === 'strictflags') return !!env.HGPLAIN?.split(',').includes('+strictflags');
  return !feature || !env.HGPLAINEXCEPT?.trim().split(',').includes(feature);
}

export function userHgrcPaths({ vfs, env, cwd }: ConfigPlace): ByteString[] {
  if (!env.HOME) return [];
  const home = resolveGiven(vfs, cwd, env.HOME);
  const configHome = env.XDG_CONFIG_HOME?.startsWith('/') ? env.XDG_CONFIG_HOME : joinPath(home, '.config');
  const ofWindows = env.USERPROFILE ? [joinPath(resolveGiven(vfs, cwd, env.USERPROFILE), 'mercurial.ini')] : [];
  return [joinPath(home, '.hgrc'), joinPath(configHome, 'hg/hgrc'), ...ofWindows];
}

function filesAt(vfs: Vfs, path: ByteString): ByteString[] {
  const place = new Folder(vfs, path);
  if (!place.hasFolder('')) return place.has('') ? [path] : [];
  return vfs
    .list(path)
    .map(([name]) => joinPath(path, name))
    .filter((file) => file.endsWith('.rc'))
    .sort();
}

function globalFiles(place: ConfigPlace): ByteString[] {
  const { vfs, env, cwd } = place;
  const paths =
    env.HGRCPATH === undefined
      ? [SYSTEM_HGRC, `${SYSTEM_HGRC}.d`, ...userHgrcPaths(place)]
      : splitPathList(vfs, env.HGRCPATH)
          .filter(Boolean)
          .map((path) => resolveGiven(vfs, cwd, expandPath(path, env)));
  // After `sudo -u`, HOME is often another user's folder. One that may not be read is skipped.
  return paths.flatMap((path) => attempt(() => filesAt(vfs, path), 'EACCES', 'EPERM') ?? []);
}

export type Override = readonly [section: ByteString, name: ByteString, value: ByteString, source?: ByteString];

export function parseOverride(option: ByteString): Override {
  const [key, value] = splitOnce(option, '=');
  const [section, name] = splitOnce(trim(key), '.');
  if (value !== undefined && section && name) return [section, name, trim(value)];
  throw new HgError('INPUT', `malformed --config option: '${option}' (use --config section.name=value)`);
}

/** The settings of a `--config-file`. Their source starts with the option, as that of all from the command line does. */
export function readOverrides({ vfs, env, cwd }: ConfigPlace, name: ByteString): Override[] {
  const path = resolveGiven(vfs, cwd, name);
  if (!vfs.stat(path)) throw new HgError('INPUT', `missing file "${name}" for --config-file`);
  const config = new Config();
  try {
    readHgrc(config, vfs, env, path);
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    throw new HgError(
      'INPUT',
      `invalid --config-file content at ${error.location?.replace(path, () => name)}`,
      error.message,
    );
  }
  return config
    .sectionNames()
    .flatMap((section) =>
      Array.from(config.section(section), ([key, { value, source }]): Override => [
        section,
        key,
        value,
        `--config-file ${source}`,
      ]),
    );
}

type RepositoryFile = [file: ByteString, root: ByteString];
type Warn = (message: ByteString) => void;

/** Returns why the file is left out, if it exists and cannot be read. */
function tryToRead(read: () => void, warn: Warn): string | undefined {
  try {
    read();
    return undefined;
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    warn(`not reading settings: ${error.message}\n`);
    return error.message;
  }
}

function readGlobalLayers(place: ConfigPlace, warn: Warn): Config {
  const { vfs, env, cwd } = place;
  const config = new Config();
  for (const [variable, section, name] of FROM_ENVIRONMENT) {
    if (env[variable] !== undefined) config.set(section, name, env[variable], `$${variable}`);
  }
  const home = env.HOME && resolveGiven(vfs, cwd, env.HOME);
  for (const file of globalFiles(place)) tryToRead(() => readHgrc(config, vfs, env, file, home), warn);
  return config;
}

/** A mistake in a file that is not trusted must not keep anyone from reading the repository. */
function readUntrusted(
  place: ConfigPlace,
  files: RepositoryFile[],
  overrides: readonly Override[],
  warn: Warn,
): Config {
  const config = readGlobalLayers(place, () => {});
  for (const [file, root] of files) {
    try {
      const failure = tryToRead(() => readHgrc(config, place.vfs, place.env, file, root), warn);
      config.unreadable ??= failure;
    } catch (error) {
      if (!(error instanceof ConfigError)) throw error;
      warn(`ignored ${error.location}: ${error.message}\n`);
      config.unreadable = `${error.location}: ${error.message}`;
    }
  }
  return addCommandLine(config, place, overrides);
}

/** `repositoryFiles` come with the root that their relative paths start from. `warn` is told of those that are left out. */
export function loadConfig(
  place: ConfigPlace,
  repositoryFiles: RepositoryFile[],
  overrides: readonly Override[],
  warn: Warn = () => {},
): Config {
  const { vfs, env } = place;
  const config = readGlobalLayers(place, warn);
  const given = new Config();
  for (const [section, name, value] of overrides) given.set(section, name, value);
  const trusts = (kind: 'users' | 'groups', name: ByteString) =>
    [...config.value(`trusted.${kind}`), ...given.value(`trusted.${kind}`)].some((one) => one === name || one === '*');
  let hasUntrusted = false;
  const read = ([file, root]: RepositoryFile) => {
    const owner = place.foreignOwner?.(file);
    if (!owner || trusts('users', owner.user) || trusts('groups', owner.group))
      return readHgrc(config, vfs, env, file, root);
    hasUntrusted = true;
    if ((given.section('ui').has('report_untrusted') ? given : config).value('ui.report_untrusted'))
      warn(`not trusting file ${file} from untrusted user ${owner.user}, group ${owner.group}\n`);
  };
  for (const file of env.HGRCSKIPREPO === undefined ? repositoryFiles : []) {
    const failure = tryToRead(() => read(file), warn);
    config.unreadable ??= failure;
  }
  if (hasUntrusted) config.withUntrusted = readUntrusted(place, repositoryFiles, overrides, warn);
  return addCommandLine(config, place, overrides);
}

function addCommandLine(config: Config, { env, cwd }: ConfigPlace, overrides: readonly Override[]): Config {
  if (isPlain(env)) for (const name of PLAIN_UI_SETTINGS.split(' ')) config.unset('ui', name);
  for (const [section, feature] of Object.entries(PLAIN_SECTIONS)) {
    if (isPlain(env, feature)) for (const [name] of config.items(section)) config.unset(section, name);
  }
  for (const [section, name, value, source = '--config'] of overrides) config.set(section, name, value, source, cwd);
  // A command reports a wrong value, once it knows how to.
  if (parseBoolean(config.get('ui', 'tweakdefaults') ?? '') && !isPlain(env, 'tweakdefaults')) {
    for (const [section, name, value] of TWEAKED_DEFAULTS.map(parseOverride)) {
      if (config.get(section, name) === undefined) config.set(section, name, value, '<tweakdefaults>');
    }
  }
  return config;
}
