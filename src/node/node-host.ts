import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { constants, hostname, tmpdir } from 'node:os';
import path from 'node:path';
import tty from 'node:tty';
import { pathToFileURL } from 'node:url';
import { type Bytes, fromText, isAscii, NO_BYTES, randomHex, toByteString, toText } from '../base/bytes';
import { lazy } from '../base/collections';
import { hexByte } from '../base/strings';
import type { ByteString } from '../base/types';
import { exchangeThrough } from '../ui/fetch-exchange';
import type { Host, Progress, ShellCommand, Spool } from '../ui/host';
import { DiskVfs } from './disk-vfs';

const [STDIN, STDOUT, STDERR] = [0, 1, 2];
const PROGRESS_DELAY_MS = 3000;

function codeOf(error: unknown): unknown {
  return (error as NodeJS.ErrnoException).code;
}

/** A descriptor that another program made non-blocking says `EAGAIN` in place of waiting. */
function patiently(operation: () => number): number {
  for (;;) {
    try {
      return operation();
    } catch (error) {
      // A reader that has seen enough, such as `head`, is no failure.
      if (codeOf(error) === 'EPIPE') process.exit(0);
      if (codeOf(error) === 'EOF' || codeOf(error) === 'EBADF') return 0;
      if (codeOf(error) !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
}

function writeAll(descriptor: number, data: Uint8Array): void {
  for (let at = 0; at < data.length;) at += patiently(() => fs.writeSync(descriptor, data, at)) || data.length;
}

/** A byte at a time, so that what follows the line stays for the next reader. */
function readLine(): ByteString | undefined {
  const byte = new Uint8Array(1);
  let line = '';
  while (patiently(() => fs.readSync(STDIN, byte))) {
    if (byte[0] === 10) return line.replace(/\r$/, '');
    line += toByteString(byte);
  }
  return line || undefined;
}

function readLineUnseen(): ByteString | undefined {
  const setEcho = (setting: string) => spawnSync('stty', [setting], { stdio: 'inherit' });
  setEcho('-echo');
  try {
    return readLine();
  } finally {
    setEcho('echo');
  }
}

/** A file without a name, which ends with the process. */
function createSpool(): Spool {
  const path = `${tmpdir()}/hgwasm-${randomHex(8)}`;
  const descriptor = fs.openSync(path, 'wx+', 0o600);
  fs.unlinkSync(path);
  const read = (offset: number, length: number) => {
    const data = new Uint8Array(length);
    return data.subarray(0, fs.readSync(descriptor, data, 0, length, offset));
  };
  return { add: (data) => writeAll(descriptor, data), finish: () => ({ size: fs.fstatSync(descriptor).size, read }) };
}

/** Node replaces bytes that are not UTF-8 in arguments and variables. Linux still has the originals. */
function originalStrings(file: 'cmdline' | 'environ', decoded: string[]): ByteString[] {
  if (!decoded.some((text) => text.includes('\ufffd')) || !fs.existsSync(`/proc/self/${file}`))
    return decoded.map(fromText);
  return fs.readFileSync(`/proc/self/${file}`, 'latin1').split('\0').slice(0, -1);
}

export function commandLineArguments(): ByteString[] {
  const given = process.argv.slice(2);
  return given.length ? originalStrings('cmdline', given).slice(-given.length) : [];
}

function runShell({ command, cwd, env, input }: ShellCommand): { exitCode: number; output: Bytes } {
  // Node can pass only UTF-8 to a child, so the shell itself makes any other bytes.
  const octal = (text: ByteString) =>
    text.replace(/[^\w ]/g, (byte) => `\\${parseInt(hexByte(byte), 16).toString(8).padStart(3, '0')}`);
  const script = isAscii(command) ? command : `eval "$(printf '${octal(command)}')"`;
  const variables = Object.fromEntries(
    Object.entries(env).map(([name, value]) => [name, toText(value).replaceAll('\0', '')]),
  );
  const result = spawnSync('/bin/sh', ['-c', script], {
    cwd: toText(cwd),
    env: { HG: process.argv[1], ...process.env, ...variables },
    input,
    maxBuffer: Infinity,
    stdio: input ? ['pipe', 'pipe', 'inherit'] : 'inherit',
  });
  const exitCode = result.signal ? -constants.signals[result.signal] : (result.status ?? 127);
  return { exitCode, output: result.stdout ? new Uint8Array(result.stdout) : NO_BYTES };
}

function progressLine(): (progress: Progress | undefined) => void {
  let isShown = false;
  return (progress) => {
    if (progress ? performance.now() < PROGRESS_DELAY_MS : !isShown) return;
    isShown = !!progress;
    const text = progress
      ? `${progress.topic} ${progress.done}${progress.total ? `/${progress.total}` : ''} ${progress.unit}`
      : '';
    writeAll(STDERR, Buffer.from(`\r\x1b[K${text}`));
  };
}

function accountName(file: string, id: number): ByteString {
  const lines = fs.existsSync(file) ? fs.readFileSync(file, 'latin1').split('\n') : [];
  return lines.map((line) => line.split(':')).find((fields) => fields[2] === String(id))?.[0] ?? String(id);
}

function foreignOwner(path: ByteString): { user: ByteString; group: ByteString } | undefined {
  const file = Buffer.from(path, 'latin1');
  const stat = fs.existsSync(file) ? fs.statSync(file) : undefined;
  if (!stat || stat.uid === (process.getuid?.() ?? stat.uid)) return undefined;
  return { user: accountName('/etc/passwd', stat.uid), group: accountName('/etc/group', stat.gid) };
}

/** `hg` adds the id of the process namespace to the host's name, as process ids mean nothing outside it. */
const describeProcess = lazy((): Host['process'] => {
  const namespace = fs.statSync('/proc/self/ns/pid', { throwIfNoEntry: false })?.ino;
  const host = hostname() + (namespace ? `/${namespace.toString(16)}` : '');
  const isDead = (owner: ByteString) => {
    const id = owner.startsWith(`${host}:`) ? Number(owner.slice(host.length + 1)) : 0;
    try {
      // Signal 0 only asks whether the process exists.
      return id > 0 && !process.kill(id, 0);
    } catch (error) {
      return codeOf(error) === 'ESRCH';
    }
  };
  const { LOGNAME, USER } = process.env;
  return {
    owner: `${host}:${process.pid}`,
    isDead,
    account: fromText(`${LOGNAME || USER || accountName('/etc/passwd', process.getuid?.() ?? 0)}@${hostname()}`),
  };
});

export function createNodeHost(): Host {
  const vfs = new DiskVfs();
  const variables = originalStrings(
    'environ',
    Object.entries(process.env).map(([name, value]) => `${name}=${value}`),
  );
  return {
    vfs,
    env: Object.fromEntries(
      variables.map((pair) => [pair.slice(0, pair.indexOf('=')), pair.slice(pair.indexOf('=') + 1)]),
    ),
    cwd: vfs.realPath('.'),
    write: (stream, data) => writeAll(stream === 'stdout' ? STDOUT : STDERR, data),
    readInput: () => new Uint8Array(fs.readFileSync(STDIN)),
    now: () => Date.now() / 1000,
    terminalColumns: tty.isatty(STDOUT) ? process.stdout.columns : undefined,
    isInteractive: tty.isatty(STDIN),
    ask: ({ isSecret }) => Promise.resolve(isSecret && tty.isatty(STDIN) ? readLineUnseen() : readLine()),
    request: (request) => exchangeThrough(fetch, request),
    createSpool,
    showProgress: tty.isatty(STDERR) ? progressLine() : undefined,
    runShell,
    async loadExtension(_name, setting) {
      if (!setting || !/\.m?js$/.test(setting.value)) return undefined;
      const file = path.resolve(path.dirname(setting.source.replace(/:\d+$|^--.*/, '')), toText(setting.value));
      return (await import('../service/outside-extension')).importExtension(pathToFileURL(file).href);
    },
    get process() {
      return describeProcess();
    },
    foreignOwner,
  };
}
