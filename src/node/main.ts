#!/usr/bin/env node
import fs from 'node:fs/promises';
import { dispatch } from '../commands/dispatch/dispatch';
import { type CommandEntry, commands } from '../commands/registry';
import { loadKernels } from '../kernel/instance';
import { useWasmSource } from '../kernel/wasm-source';
import { commandLineArguments, createNodeHost } from './node-host';

async function main(): Promise<void> {
  useWasmSource((name) => fs.readFile(`${import.meta.dirname}/${name}.wasm`));
  await loadKernels();
  commands.push({
    names: ['publish'],
    group: 'Exchange',
    load: () => import('./publish') as ReturnType<CommandEntry['load']>,
  });
  process.exitCode = (await dispatch(createNodeHost(), commandLineArguments())) & 0xff;
}

// Not awaited: commands import from this module's chunk, and would wait for it forever.
void main();
