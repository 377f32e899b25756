// Loaded ahead of the command. It makes the system calls answer as on Windows or macOS, as `PRETEND` says.
// On Windows, `C:` is the real root, and `D:` and `\\server\share` are folders below `VOLUMES`.
import childProcess from 'node:child_process';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import path from 'node:path';

const { PRETEND, VOLUMES } = process.env;
const isWindows = PRETEND === 'win32';
const real = { ...fs };
const PACKAGE = path.resolve(import.meta.dirname, '../..');
const MOUNTS = [
  // A module's own path has no drive, so it resolves against the current one, `D:`.
  [`D:${PACKAGE.replaceAll('/', '\\')}`, PACKAGE],
  ['D:', `${VOLUMES}/d`],
  [String.raw`\\server\share`, `${VOLUMES}/share`],
  ['C:', ''],
];

const failure = (code, message) => Object.assign(new Error(`${code}: ${message}`), { code, syscall: 'open' });
const fold = (name) => (isWindows ? name : name.normalize('NFD')).toLowerCase();

function fromWindows(given) {
  // Node loads its modules by their real paths.
  if (given === '.' || given.startsWith(`${PACKAGE}/`)) return given;
  const mount = MOUNTS.find(([volume]) => `${given}\\`.toUpperCase().startsWith(`${volume.toUpperCase()}\\`));
  if (given.includes('/')) throw new Error(`not a path of Windows: ${given}`);
  if (!mount) throw failure('ENOENT', 'no such file or directory');
  const below = given.slice(mount[0].length);
  if (/[<>:"|?*]/.test(below)) throw failure('ENOENT', 'no such file or directory');
  return mount[1] + below.replaceAll('\\', '/') || '/';
}

function toWindows(own) {
  const [volume, folder] = MOUNTS.find(([, top]) => `${own}/`.startsWith(`${top}/`));
  return volume + (own.slice(folder.length).replaceAll('/', '\\') || '\\');
}

/** The path with each part spelt as the disk has it. */
function locate(given) {
  let found = '/';
  for (const part of path.resolve(isWindows ? fromWindows(String(given)) : String(given)).split('/')) {
    const isFolder = real.existsSync(`${found}/.`);
    const names = isFolder && !real.existsSync(path.join(found, part)) ? real.readdirSync(found) : [];
    found = path.join(found, names.find((name) => fold(name) === fold(part)) ?? part);
  }
  return found;
}

let isInside = false;

/** Translates the first `count` arguments to real paths. The calls that Node then makes itself are left alone. */
function withPaths(original, count) {
  return (...args) => {
    if (isInside || typeof args[0] === 'number' || args[0] instanceof URL) return original(...args);
    isInside = true;
    try {
      return original(...args.map((arg, at) => (at < count ? locate(arg) : arg)));
    } finally {
      isInside = false;
    }
  };
}

const ONE_PATH =
  'access chmod lstat mkdir open readFile readdir readlink rm rmdir stat truncate unlink utimes writeFile';
for (const name of ONE_PATH.split(' ')) fs[`${name}Sync`] = withPaths(real[`${name}Sync`], 1);
for (const name of ['copyFile', 'rename']) fs[`${name}Sync`] = withPaths(real[`${name}Sync`], 2);
const realPath = withPaths(real.realpathSync.native, 1);
fs.realpathSync.native = (...args) => (isWindows ? toWindows(realPath(...args)) : realPath(...args));

if (isWindows) {
  fs.symlinkSync = () => {
    throw failure('EPERM', 'operation not permitted');
  };
  // There is no `cmd.exe` here, so `sh` prints the command that it would get, and the locks that are held.
  const { spawn } = childProcess;
  childProcess.spawn = (command, options) => {
    const env = { ...options.env, SHOWN: `cmd in ${options.cwd}: ${command}` };
    const script = `printf '%s\n' "$SHOWN"; find .hg -name '*lock' -printf '%p %y\n' | sort`;
    return spawn('/bin/sh', ['-c', script], { stdio: options.stdio, cwd: fromWindows(options.cwd), env });
  };
  delete process.getuid;
  process.env.USERNAME = 'me';
}
// These modules read `process.platform` as they load, and need the real one.
await Promise.all([import('node:os'), import('node:url'), import('node:tty')]);
Object.defineProperty(process, 'platform', { value: PRETEND });
syncBuiltinESMExports();
