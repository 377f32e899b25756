/** Checks hashes on a second core, while the engine goes on. */
import { expose } from 'comlink';
import { loadZstd } from '../src/foundation/codec/zstd';
import { BatchChecker, type CheckBatch } from '../src/foundation/kernel/check-batch';
import { loadKernels } from '../src/foundation/kernel/instance';
import { useWasmSource } from '../src/foundation/kernel/wasm-source';
import { surveyFilelogs } from '../src/repository/store/survey';
import type { SurveyBatch } from '../src/foundation/ui/host';
import { fetchWasm } from './wasm-files';

useWasmSource(fetchWasm);
const checker = new BatchChecker();

expose({
  start: loadKernels,
  check: (batch: CheckBatch) => checker.check(batch),
  survey: (batch: SurveyBatch) => loadZstd().then(() => surveyFilelogs(batch)),
});
