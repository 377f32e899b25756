/** What may block for long. The main thread does it for the engine, whose wait a signal can then end. */
import { once } from 'node:events';
import fs from 'node:fs';
import { constants } from 'node:os';
import { Writable } from 'node:stream';
import { codeOf } from './system-errors';

export interface ShellRun {
  script: string;
  cwd: string;
  env: Record<string, string>;
  input?: Uint8Array;
}

const STDIN = 0;
const FILE_PIECE = 1 << 16;

async function runShell({ script, cwd, env, input }: ShellRun): Promise<{ exitCode: number; output: Uint8Array }> {
  const { spawn } = await import('node:child_process');
  const child = spawn(script, {
    shell: true,
    cwd,
    env: { HG: process.argv[1], ...process.env, ...env },
    stdio: input ? ['pipe', 'pipe', 'inherit'] : 'inherit',
  });
  const output: Buffer[] = [];
  child.stdout?.on('data', (piece: Buffer) => output.push(piece));
  // A filter need not read all of its input.
  child.stdin?.on('error', (error) => codeOf(error) === 'EPIPE' || child.emit('error', error)).end(input);
  const [status, signal] = (await once(child, 'close')) as [number, NodeJS.Signals | null];
  return { exitCode: signal ? -constants.signals[signal] : status, output: Buffer.concat(output) };
}

/** The next piece of the standard input; empty at its end. */
async function readInput(): Promise<Uint8Array> {
  // A stream would read ahead of a file's position, which an editor or a hook may share.
  if (fs.fstatSync(STDIN).isFile()) {
    const piece = new Uint8Array(FILE_PIECE);
    return piece.subarray(0, fs.readSync(STDIN, piece));
  }
  const { stdin } = process;
  if (stdin.readableEnded) return new Uint8Array(0);
  const done = new AbortController();
  const next = Promise.race(['data', 'end'].map((event) => once(stdin, event, done)));
  stdin.once('data', () => stdin.pause()).resume();
  const [piece = new Uint8Array(0)] = (await next.finally(() => done.abort())) as Uint8Array[];
  return piece;
}

/** A line from the terminal, which does not show it. Null if the user ends the input. */
async function readSecret(): Promise<string | null> {
  const { createInterface } = await import('node:readline');
  const nowhere = new Writable({ write: (_data, _encoding, done) => done() });
  const lines = createInterface({ input: process.stdin, output: nowhere, terminal: true });
  return new Promise<string | null>((resolve) => {
    // The terminal sends no signals while it shows nothing.
    lines.on('SIGINT', () => process.emit('SIGINT', 'SIGINT'));
    lines.on('line', resolve).on('close', () => resolve(null));
  }).finally(() => lines.close());
}

export const WAITS = { runShell, readInput, readSecret };

export type Waits = typeof WAITS;
