/** Checks hashes on a second core, while the engine goes on. */
import { expose } from 'comlink';
import { loadZstd } from '../src/codec/zstd';
import { BatchChecker, type CheckBatch } from '../src/kernel/check-batch';
import { loadKernels } from '../src/kernel/instance';
import { surveyFilelogs } from '../src/store/survey';
import type { SurveyBatch } from '../src/ui/host';
import './wasm-files';

const checker = new BatchChecker();

expose({
  start: loadKernels,
  check: (batch: CheckBatch) => checker.check(batch),
  survey: (batch: SurveyBatch) => loadZstd().then(() => surveyFilelogs(batch)),
});
