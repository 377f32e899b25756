// The quick part of `npm run soak`.
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { killAtEachWrite } from '../support/disk-faults.mjs';
import { FaultTrial, seededDelays } from '../support/faults.mjs';

describe.each(['secure', 'insecure'])('on an origin that is %s', (kind) => {
  let trial;
  beforeAll(async () => {
    trial = await FaultTrial.start(kind);
  });
  afterAll(() => trial.close());

  test.each([
    ['load', 'quota'],
    ['commit', 'abort'],
    ['compaction', 'quota'],
  ])('a failure at any storage step of %s leaves the state before or after (%s)', async (name, how) => {
    expect(await trial.failEachStep(name, how)).toBeGreaterThan(4);
  });

  test.each([
    ['worker', 5],
    ['tab', 2],
    ['browser', 1],
  ])('killing the %s loses nothing that was acknowledged', async (victim, count) => {
    for (const delay of seededDelays(count, count)) expect(trial.names).toContain(await trial.kill(victim, delay));
  });
});

test('a commit on disk that is killed at a write is recovered', async () => {
  expect(await killAtEachWrite('commit', 7)).toBeGreaterThan(3);
});
