import { tmpdir } from 'node:os';
import { pathToFileURL } from 'node:url';
import { type Bytes, fromText, isAscii, randomHex, toText } from '../../foundation/base/bytes';
import { lazy } from '../../foundation/base/collections';
import { dirname } from '../../foundation/base/paths';
import { splitOnce } from '../../foundation/base/strings';
import type { ByteString } from '../../foundation/base/types';
import type { Host, ShellCommand, Spool } from '../../foundation/ui/host';
import type { Wiring } from '../../foundation/ui/wiring';
import { nativePath, resolveGiven } from '../../foundation/vfs/disk';
import { describeProcess, foreignOwner } from './accounts';
import { onDisk } from './disk-files';
import { DiskVfs } from './disk-vfs';
import type { MainThread } from './main-thread';
import { nodeExchange } from './node-exchange';
import { isWindows, pathStyle, quoteArgument } from './platform';
import type { StandardStreams } from './standard-streams';
import fs from 'node:fs';

/** A file without a name, which ends with the process. */
function createSpool(folder: ByteString): Spool {
  const path = `${folder}/hgwasm-${randomHex(8)}`;
  const descriptor = onDisk(path, (at) => fs.openSync(at, 'wx+', 0o600));
  onDisk(path, fs.unlinkSync);
  const read = (offset: number, length: number) => {
    const data = new Uint8Array(length);
    return data.subarray(0, fs.readSync(descriptor, data, 0, length, offset));
  };
  return {
    add: (data) => onDisk(path, () => fs.writeFileSync(descriptor, data)),
    finish: () => ({ size: fs.fstatSync(descriptor).size, read }),
  };
}

/** Node replaces bytes that are not UTF-8 in arguments and variables. Linux still has the originals. */
function originalStrings(file: 'cmdline' | 'environ', decoded: string[]): ByteString[] {
  if (!decoded.some((text) => text.includes('\ufffd')) || !fs.existsSync(`/proc/self/${file}`))
    return decoded.map(fromText);
  return fs.readFileSync(`/proc/self/${file}`, 'latin1').split('\0').slice(0, -1);
}

export function commandLineArguments(given: string[]): ByteString[] {
  return given.length ? originalStrings('cmdline', given).slice(-given.length) : [];
}

function readEnvironment(): Record<string, ByteString> {
  const pairs = Object.entries(process.env).map(([name, value]) => `${name}=${value}`);
  const env: Record<string, ByteString> = {};
  for (const pair of originalStrings('environ', pairs)) {
    const [name, value = ''] = splitOnce(pair, '=');
    env[isWindows ? name.toUpperCase() : name] = value;
  }
  if (isWindows && env.USERPROFILE) env.HOME ??= env.USERPROFILE;
  return env;
}

/** Node can pass only UTF-8 to a child, so a POSIX shell itself makes any other bytes. */
function scriptOf(command: ByteString): string {
  if (isWindows || isAscii(command)) return toText(command);
  const octal = command.replace(/[^\w ]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`);
  return `eval "$(printf '${octal}')"`;
}

/** Shell commands that set the variables whose bytes may not be UTF-8. */
function exportsOf(env: ShellCommand['env']): ByteString {
  if (isWindows) return '';
  const raw = Object.entries(env).filter(([name, value]) => /^[a-z_]\w*$/i.test(name) && !isAscii(value));
  return raw.map(([name, value]) => `export ${name}=${quoteArgument(value.replaceAll('\0', ''))}; `).join('');
}

function runShell(main: MainThread, { command, cwd, env, input }: ShellCommand): { exitCode: number; output: Bytes } {
  const variables = Object.entries(env).map(([name, value]) => [name, toText(value).replaceAll('\0', '')] as const);
  const { exitCode, output } = main.wait('runShell', {
    script: scriptOf(exportsOf(env) + command),
    cwd: toText(pathStyle.toNative(cwd)),
    env: Object.fromEntries(variables),
    // A view would be sent with the whole buffer behind it.
    input: input && Uint8Array.from(input),
  });
  return { exitCode, output: output as Bytes };
}

export function createNodeHost(main: MainThread, streams: StandardStreams, wiring: Wiring): Host {
  const vfs = new DiskVfs(main.interruptions);
  const cwd = vfs.realPath('.');
  const temporaryFolder = resolveGiven(vfs, cwd, fromText(tmpdir()));
  const ownProcess = lazy(describeProcess);
  return {
    wiring,
    vfs,
    env: readEnvironment(),
    cwd,
    temporaryFolder,
    write: (stream, data) => streams.write(stream, data),
    readInput: () => streams.readAll(),
    now: () => Date.now() / 1000,
    terminalColumns: main.start.terminalColumns,
    isInteractive: streams.isInteractive,
    ask: async ({ isSecret }) => streams.readLine(isSecret),
    request: (asked) => nodeExchange(main, asked),
    createSpool: () => createSpool(temporaryFolder),
    hasErrorTerminal: streams.hasErrorTerminal,
    runShell: (command) => runShell(main, command),
    quoteArgument,
    shield: (work) => main.interruptions.shield(work),
    async loadExtension(_name, setting) {
      if (!setting || !/\.m?js$/.test(setting.value)) return undefined;
      const folder = setting.source.startsWith('--') ? cwd : dirname(setting.source.replace(/:\d+$/, ''));
      const file = toText(nativePath(vfs, resolveGiven(vfs, folder, setting.value)));
      return (await import('../service/outside-extension')).importExtension(pathToFileURL(file).href);
    },
    get process() {
      return ownProcess();
    },
    foreignOwner,
  };
}
