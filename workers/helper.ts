/** Checks hashes on a second core, while the engine goes on. */
import { expose } from 'comlink';
import { BatchChecker, type CheckBatch } from '../src/kernel/check-batch';
import { loadKernels } from '../src/kernel/instance';
import './wasm-files';

const checker = new BatchChecker();

expose({ start: loadKernels, check: (batch: CheckBatch) => checker.check(batch) });
