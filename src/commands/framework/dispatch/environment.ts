/** Finds a command's repository and builds its configuration. */
import { Encoding } from '../../../foundation/base/encoding';
import { FileError, HgError } from '../../../foundation/base/errors';
import { expandPath } from '../../../foundation/base/paths';
import { parseBoolean } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import { Config } from '../../../foundation/config/config';
import { loadConfig, type Override, parseOverride, readOverrides } from '../../../foundation/config/layers';
import { localPathOf, namedPaths } from '../../../foundation/config/paths';
import type { Host } from '../../../foundation/ui/host';
import type { Output } from '../../../foundation/ui/output';
import { Ui } from '../../../foundation/ui/ui';
import { nativePath, resolveGiven } from '../../../foundation/vfs/disk';
import { Folder } from '../../../foundation/vfs/folder';
import { configFiles, findRoot, type Layout, readLayout } from '../../../repository/layout';
import { parseOverlayLocation } from '../../../repository/overlay-location';
import { openRepository, uiForPeer } from '../../../repository/open-repository';
import type { Repository } from '../../../repository/repository';
import type { EarlyOptions, GivenOptions, GlobalValues } from './parse-options';

export function enterFolder(host: Host, folder: ByteString | undefined): Host {
  if (!folder) return host;
  const path = resolveGiven(host.vfs, host.cwd, folder);
  if (!new Folder(host.vfs, path).hasFolder(''))
    throw new FileError(host.vfs.stat(path) ? 'ENOTDIR' : 'ENOENT', folder);
  return { ...host, cwd: host.vfs.realPath(path) };
}

/**
 * The repository's hgrc files. If its requirements cannot be read, only `.hg/hgrc` is known. A bundle has those of the
 * repository that it builds on.
 */
function filesOf(host: Host, named: ByteString | undefined): [ByteString, ByteString][] {
  const overlay = named === undefined ? undefined : parseOverlayLocation(host, named);
  const root = overlay ? overlay.base : named;
  if (root === undefined) return [];
  try {
    return configFiles(readLayout(host.vfs, root));
  } catch (error) {
    if (!(error instanceof HgError)) throw error;
    return [[`${root}/.hg/hgrc`, root]];
  }
}

/** Some global options are short forms of settings. */
function applyGlobalOptions(config: Config, options: GivenOptions): void {
  const { color, traceback, noninteractive, earlyVerbosity } = options;
  // One of these flags that stands alone overrides all three settings. In a bundle or an alias it sets only its own.
  const overridesAll = Object.values(earlyVerbosity).includes(true);
  const setFlag = (name: string, isOn: boolean) => config.set('ui', name, isOn ? 'True' : 'False', `--${name}`);
  const flags = ['verbose', 'debug', 'quiet'] as const;
  if (overridesAll) for (const name of flags) setFlag(name, earlyVerbosity[name]);
  for (const name of flags) if (options[name] && !earlyVerbosity[name]) setFlag(name, true);
  if (color) config.set('ui', 'color', color, '--color');
  if (traceback) config.set('ui', 'traceback', 'on', '--traceback');
  if (noninteractive) config.set('ui', 'interactive', 'off', '-y');
}

/** The settings of the command line. `--config` outweighs `--config-file`. */
export function overridesOf(host: Host, { config, configFile }: EarlyOptions): Override[] {
  return [...configFile.flatMap((name) => readOverrides(host, name)), ...config.map(parseOverride)];
}

/** `given` is missing until the command line is parsed. Only then are warnings about the settings shown. */
export function readSettings(
  host: Host,
  output: Output,
  root: ByteString | undefined,
  overrides: readonly Override[],
  given?: GivenOptions,
): Config {
  const config = loadConfig(
    host,
    filesOf(host, root),
    overrides,
    (message) => given && output.write('stderr', message),
  );
  if (root !== undefined && new Folder(host.vfs, root).hasFolder('.hg') && given)
    config.set('bundle', 'mainreporoot', root, 'repo');
  if (given) applyGlobalOptions(config, given);
  return config;
}

export function uiWith(host: Host, output: Output, config: Config, given?: GlobalValues): Ui {
  // `hg` refuses a wrong value of these in every command, though few commands need them.
  for (const name of ['ui.report_untrusted', 'ui.traceback', 'ui.tweakdefaults'] as const) config.value(name);
  const { HGENCODING, HGENCODINGMODE, HGENCODINGAMBIGUOUS } = host.env;
  const encoding = new Encoding(
    given?.encoding || HGENCODING || undefined,
    given?.encodingmode || HGENCODINGMODE,
    HGENCODINGAMBIGUOUS === 'wide',
  );
  return new Ui(host, output, config, encoding);
}

export function buildUi(host: Host, output: Output, root: ByteString | undefined, overrides: readonly Override[]): Ui {
  return uiWith(host, output, readSettings(host, output, root, overrides));
}

/** `hg` checks these as each `--config` is applied, so the later ones do not count when it reports a wrong value. */
const CHECKED_AT_ONCE = ['verbose', 'quiet', 'debug', 'report_untrusted', 'traceback', 'tweakdefaults'];

/** For reporting the user's settings from which no `Ui` can be built. It keeps only their choice of exit codes. */
export function lastResortUi(host: Host, output: Output, overrides: readonly Override[]): Ui {
  const wrongAt = overrides.findIndex(
    ([section, name, value]) => section === 'ui' && CHECKED_AT_ONCE.includes(name) && parseBoolean(value) === undefined,
  );
  const applied = readSettings(host, output, undefined, wrongAt < 0 ? overrides : overrides.slice(0, wrongAt));
  const config = new Config();
  config.set('ui', 'detailed-exit-code', applied.get('ui', 'detailed-exit-code') ?? 'no');
  return new Ui(host, output, config);
}

/** `hg` reads a repository's settings twice, and says each time that it does not trust them. */
export function reportUntrusted(
  { host, output, config }: Ui,
  root: ByteString | undefined,
  overrides: readonly Override[],
): void {
  const warn = (message: ByteString) => message.startsWith('not trusting') && output.write('stderr', message);
  if (config.withUntrusted) loadConfig(host, filesOf(host, root), overrides, warn);
}

/** The folder that `-R` names, directly or through `[paths]`. */
export function namedRoot(ui: Ui, name: ByteString): ByteString {
  const location =
    namedPaths(ui.config, ui.host).find((path) => path.name === name)?.location ?? expandPath(name, ui.host.env);
  return /^(bundle|union):/.test(location) ? location : localPathOf(location, ui.host);
}

/** The one repository that all the paths lie in. */
export function inferRoot({ vfs, cwd }: Host, paths: readonly ByteString[]): ByteString | undefined {
  const roots = new Set(paths.map((path) => findRoot(vfs, resolveGiven(vfs, cwd, path))));
  return roots.size === 1 ? [...roots][0] : undefined;
}

function requireLayout(host: Host, root: ByteString | undefined, shownAs?: ByteString): Layout {
  if (root === undefined)
    throw new HgError('INPUT', `no repository found in '${nativePath(host.vfs, host.cwd)}' (.hg not found)`);
  return readLayout(host.vfs, root, shownAs);
}

/** `-R` may also name a bundle, which then shows on top of the current repository. */
export async function openOwnRepository(
  ui: Ui,
  root: ByteString | undefined,
  shownAs: ByteString | undefined,
  showsHidden: boolean | undefined,
): Promise<Repository> {
  const mayBeBundle = root !== undefined && shownAs && !new Folder(ui.host.vfs, root).hasFolder('');
  const overlay =
    mayBeBundle &&
    (await (
      await import('../../../operations/exchange/peers/overlay')
    ).openBundleRepository(ui, root, { showsHidden }));
  if (overlay) return overlay;
  const layout = requireLayout(ui.host, root, shownAs);
  // As in `hg`, a wrong value stops every command that opens a repository.
  ui.config.value('format.generaldelta');
  return openRepository(ui, layout, { showsHidden, storesCaches: true });
}

export function checkGlobalOptions(global: GlobalValues, early: EarlyOptions): void {
  if (global.config.join('\0') !== early.config.join('\0'))
    throw new HgError('INPUT', 'option --config may not be abbreviated');
  if (global.configFile.join('\0') !== early.configFile.join('\0'))
    throw new HgError('INPUT', 'option --config-file may not be abbreviated');
  if (global.cwd !== early.cwd) throw new HgError('INPUT', 'option --cwd may not be abbreviated');
  if (global.repository !== early.repository) {
    throw new HgError(
      'INPUT',
      'option -R has to be separated from other options (e.g. not -qR) and --repository may only be abbreviated as --repo',
    );
  }
  const refused = (['debugger', 'profile'] as const).find((name) => global[name]);
  if (refused)
    throw new HgError(
      'UNSUPPORTED',
      `--${refused} is not supported`,
      'use the developer tools of the browser or of Node',
    );
}

/** As in `hg`, output that no person reads is never paged, whatever was asked for. */
export function refusePager(ui: Ui, { pager }: GlobalValues): void {
  if (pager && parseBoolean(pager) && ui.isFormatted)
    throw new HgError('UNSUPPORTED', `--pager ${pager} is not supported`, 'pipe the output into a pager');
}

/** Opens a repository besides the command's own, with its own settings and the same command line. */
export function openOtherRepository(ui: Ui, name: ByteString): Promise<Repository> {
  const layout = readLayout(ui.host.vfs, namedRoot(ui, name), name);
  return openRepository(uiForPeer(ui, configFiles(layout)), layout);
}
