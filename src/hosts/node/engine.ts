/** The thread that runs the command. */
import { workerData } from 'node:worker_threads';
import { dispatch } from '../../commands/framework/dispatch/dispatch';
import { HgError } from '../../foundation/base/errors';
import { loadKernels } from '../../foundation/kernel/instance';
import { useWasmSource } from '../../foundation/kernel/wasm-source';
import { assemble } from '../assembly';
import { MainThread, type Start } from './main-thread';
import { commandLineArguments, createNodeHost } from './node-host';
import { StandardStreams } from './standard-streams';
import fs from 'node:fs/promises';

const FAILURE = 255;

async function run(main: MainThread): Promise<number> {
  useWasmSource((name) => fs.readFile(`${import.meta.dirname}/${name}.wasm`));
  await loadKernels();
  const wiring = assemble([{ names: ['publish'], group: 'Exchange', load: () => import('./publish') }]);
  try {
    const streams = new StandardStreams(main);
    const exitCode = await dispatch(createNodeHost(main, streams, wiring), commandLineArguments(main.start.args));
    return streams.hasLostOutput ? FAILURE : exitCode;
  } catch (error) {
    // The current folder may be gone, and then there is no host to report it.
    if (!(error instanceof HgError)) throw error;
    console.error(`abort: ${error.message}`);
    return FAILURE;
  }
}

// Not awaited: commands import from this module's chunk, and would wait for it forever.
void run(new MainThread(workerData as Start)).then((exitCode) => process.exit(exitCode & 0xff));
