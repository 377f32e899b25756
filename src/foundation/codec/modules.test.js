import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { expect, test } from 'vitest';

// After an upgrade, compare the module's imports and exports with its binding, and what is compiled into it with
// scripts/notices/embedded.mjs. Then record its new hash here.
test.each([
  ['zstd-decoder', '793b767467d8effccc43e8198c854f587835493a748512fa4352837a96fd1060'],
  ['zstd-encoder', '80260eee5795ee8072bb5821e203730c74dca3909938f5ac1128da67f96223df'],
  ['bzip2', '39508deac208c5d06edbeb3e04e9280a227830eb247e867977f0d2046703860a'],
])('%s.wasm is the module that its binding was written for', (name, hash) => {
  expect(
    createHash('sha256')
      .update(fs.readFileSync(`build/${name}.wasm`))
      .digest('hex'),
  ).toBe(hash);
});
