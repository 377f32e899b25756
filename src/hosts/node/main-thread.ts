/** The main thread, as the engine's thread sees it. */
import { type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { fromText } from '../../foundation/base/bytes';
import { HgError } from '../../foundation/base/errors';
import { Interruptions } from './interruptions';
import type { Waits } from './waits';

export interface Start {
  args: string[];
  terminalColumns: number | undefined;
  memory: SharedArrayBuffer;
  port: MessagePort;
}

export interface WaitRequest {
  id: number;
  name: keyof Waits;
  argument: unknown;
}

export type WaitReply = { id: number; value: unknown } | { id: number; failure: string };

const POLL_MS = 50;

export class MainThread {
  readonly interruptions: Interruptions;
  private lastId = 0;

  constructor(readonly start: Start) {
    this.interruptions = new Interruptions(start.memory);
  }

  /** Blocks until the main thread has done it. */
  wait<Name extends keyof Waits>(name: Name, ...[argument]: Parameters<Waits[Name]>): Awaited<ReturnType<Waits[Name]>> {
    const { port } = this.start;
    const id = ++this.lastId;
    this.interruptions.check();
    port.postMessage({ id, name, argument } satisfies WaitRequest);
    const nextReply = () => receiveMessageOnPort(port)?.message as WaitReply | undefined;
    let reply = this.interruptions.waitFor(nextReply);
    // A wait that was interrupted is still answered.
    while (reply.id !== id) reply = this.interruptions.waitFor(nextReply);
    if ('failure' in reply) throw new HgError('ABORT', fromText(reply.failure));
    return reply.value as Awaited<ReturnType<Waits[Name]>>;
  }

  /** Rejects at an interruption, if that comes first. */
  async unlessInterrupted<Value>(step: Promise<Value>): Promise<Value> {
    let timer: NodeJS.Timeout | undefined;
    const interrupted = new Promise<never>((_, reject) => {
      timer = setInterval(() => {
        try {
          this.interruptions.check();
        } catch (error) {
          reject(error);
        }
      }, POLL_MS);
    });
    try {
      return await Promise.race([step, interrupted]);
    } finally {
      clearInterval(timer);
    }
  }
}
