/** Builds the configuration from its layers: environment, system, user, repository, then the command line. */
import { HgError } from '../base/errors';
import { expandPath, joinPath, resolvePath } from '../base/paths';
import { splitOnce, trim } from '../base/strings';
import type { ByteString } from '../base/types';
import { Folder } from '../vfs/folder';
import type { Vfs } from '../vfs/vfs';
import { Config, parseList } from './config';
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

export function userHgrcPaths(env: Environment): ByteString[] {
  if (!env.HOME) return [];
  const configHome = env.XDG_CONFIG_HOME?.startsWith('/') ? env.XDG_CONFIG_HOME : joinPath(env.HOME, '.config');
  return [joinPath(env.HOME, '.hgrc'), joinPath(configHome, 'hg/hgrc')];
}

function globalFiles({ vfs, env, cwd }: ConfigPlace): ByteString[] {
  const given = env.HGRCPATH?.split(':')
    .filter(Boolean)
    .map((path) => resolvePath(cwd, expandPath(path, env)));
  return (given ?? [SYSTEM_HGRC, `${SYSTEM_HGRC}.d`, ...userHgrcPaths(env)]).flatMap((path) => {
    if (!new Folder(vfs, path).hasFolder('')) return [path];
    return vfs
      .list(path)
      .map(([name]) => joinPath(path, name))
      .filter((file) => file.endsWith('.rc'))
      .sort();
  });
}

export type Override = readonly [section: ByteString, name: ByteString, value: ByteString];

export function parseOverride(option: ByteString): Override {
  const [key, value] = splitOnce(option, '=');
  const [section, name] = splitOnce(trim(key), '.');
  if (value !== undefined && section && name) return [section, name, trim(value)];
  throw new HgError('INPUT', `malformed --config option: '${option}' (use --config section.name=value)`);
}

/** `repositoryFiles` come with the root that their relative paths start from. */
export function loadConfig(
  place: ConfigPlace,
  repositoryFiles: [file: ByteString, root: ByteString][],
  overrides: readonly Override[],
  onUntrusted?: (message: ByteString) => void,
): Config {
  const { vfs, env, cwd } = place;
  const config = new Config();
  for (const [variable, section, name] of FROM_ENVIRONMENT) {
    if (env[variable] !== undefined) config.set(section, name, env[variable], `$${variable}`);
  }
  for (const file of globalFiles(place)) readHgrc(config, vfs, env, file, env.HOME);
  const trusts = (kind: string, name: ByteString) => {
    const given = overrides
      .filter(([section, key]) => section === 'trusted' && key === kind)
      .flatMap(([, , value]) => parseList(value));
    return [...config.list('trusted', kind), ...given].some((trusted) => trusted === name || trusted === '*');
  };
  for (const [file, root] of env.HGRCSKIPREPO === undefined ? repositoryFiles : []) {
    const owner = place.foreignOwner?.(file);
    if (!owner || trusts('users', owner.user) || trusts('groups', owner.group)) readHgrc(config, vfs, env, file, root);
    else {
      onUntrusted?.(`not trusting file ${file} from untrusted user ${owner.user}, group ${owner.group}\n`);
      config.withUntrusted = () => loadConfig({ ...place, foreignOwner: undefined }, repositoryFiles, overrides);
    }
  }

  if (isPlain(env)) for (const name of PLAIN_UI_SETTINGS.split(' ')) config.unset('ui', name);
  for (const [section, feature] of Object.entries(PLAIN_SECTIONS)) {
    if (isPlain(env, feature)) for (const [name] of config.items(section)) config.unset(section, name);
  }
  for (const [section, name, value] of overrides) config.set(section, name, value, '--config', cwd);
  if (config.boolean('ui', 'tweakdefaults') && !isPlain(env, 'tweakdefaults')) {
    for (const [section, name, value] of TWEAKED_DEFAULTS.map(parseOverride)) {
      if (config.get(section, name) === undefined) config.set(section, name, value, '<tweakdefaults>');
    }
  }
  return config;
}
