#!/usr/bin/env node
/** The command's main thread. It starts the engine's, waits on its behalf, and tells it of signals. */
import fs from 'node:fs';
import tty from 'node:tty';
import { MessageChannel, Worker } from 'node:worker_threads';
import { messageOf } from '../../foundation/base/errors';
import { Interruptions, type Signal, SIGNAL_MESSAGES, SIGNALS } from './interruptions';
import type { Start, WaitReply, WaitRequest } from './main-thread';
import { WAITS } from './waits';

const STDOUT = 1;
const STDERR = 2;
const FAILURE = 255;
/** An engine that has not noticed a signal by then is in a long computation, or waits for a full pipe. */
const PATIENCE_MS = 500;

const interruptions = new Interruptions();
const { port1: port, port2: enginePort } = new MessageChannel();
const start: Start = {
  args: process.argv.slice(2),
  terminalColumns: tty.isatty(STDOUT) ? process.stdout.columns : undefined,
  memory: interruptions.memory,
  port: enginePort,
};
const engine = new Worker(`${import.meta.dirname}/engine.js`, {
  workerData: start,
  transferList: [enginePort],
  // Node would otherwise open the streams, which makes a pipe non-blocking for every program that shares it.
  stdout: true,
  stderr: true,
});

let isAbandoned = false;

async function serve({ id, name, argument }: WaitRequest): Promise<void> {
  const reply: WaitReply = await WAITS[name](argument as never).then(
    (value) => ({ id, value }),
    (error: unknown) => ({ id, failure: messageOf(error) }),
  );
  port.postMessage(reply);
  interruptions.wake();
}

function abandon(signal: Signal): void {
  if (!interruptions.isPending || isAbandoned) return;
  isAbandoned = true;
  fs.writeSync(STDERR, SIGNAL_MESSAGES[signal]);
  void engine.terminate();
  // A thread cannot be ended inside a system call. The signal's own action then ends the process.
  setTimeout(() => process.removeAllListeners(signal) && process.kill(process.pid, signal), PATIENCE_MS);
}

function onSignal(signal: Signal): void {
  const isRepeated = interruptions.isPending;
  interruptions.noteSignal(signal);
  // An engine that may have to undo a change is ended only by a second signal.
  setTimeout(() => (isRepeated || !interruptions.hasWritten) && abandon(signal), PATIENCE_MS);
}

for (const signal of SIGNALS) process.on(signal, () => onSignal(signal));
port.on('message', (request: WaitRequest) => void serve(request));
engine.stdout.on('data', (piece: Buffer) => process.stdout.write(piece));
engine.stderr.on('data', (piece: Buffer) => process.stderr.write(piece));
engine.on('error', (error) => fs.writeSync(STDERR, `abort: hgwasm failed unexpectedly: ${messageOf(error)}\n`));
// What an extension printed last is delivered first.
engine.on('exit', (exitCode) => setImmediate(() => process.exit(isAbandoned ? FAILURE : exitCode)));
