// npm run soak -- [steps | kills | disk]... The method is in docs/reliability.md.
import { DISK_COMMANDS, killAtEachWrite } from '../tests/support/disk-faults.mjs';
import { FaultTrial, seededDelays } from '../tests/support/faults.mjs';
import makeScratch from '../tests/support/scratch.mjs';

const KILLS = { worker: 580, tab: 170, browser: 50 };

async function withTrial(work) {
  for (const kind of ['secure', 'insecure']) {
    console.log(`On an origin that is ${kind}:`);
    const trial = await FaultTrial.start(kind);
    await work(trial).finally(() => trial.close());
  }
}

const PARTS = {
  steps: () =>
    withTrial(async (trial) => {
      for (const name of trial.names)
        for (const how of ['quota', 'abort'])
          console.log(`${name}: ${await trial.failEachStep(name, how)} storage calls failed by ${how}`);
    }),
  kills: () =>
    withTrial(async (trial) => {
      for (const [victim, count] of Object.entries(KILLS)) {
        const during = {};
        for (const delay of seededDelays(count, count)) {
          const name = await trial.kill(victim, delay);
          during[name] = (during[name] ?? 0) + 1;
        }
        console.log(`${victim}: killed ${count} times, during ${JSON.stringify(during)}`);
      }
    }),
  async disk() {
    for (const name of Object.keys(DISK_COMMANDS))
      console.log(`${name} on disk: killed at ${await killAtEachWrite(name)} writes`);
  },
};

// The oracle's processes do not keep Node running while it waits for them.
const keepAlive = setInterval(() => {}, 1000);
const removeScratch = makeScratch();
try {
  for (const part of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS)) await PARTS[part]();
  console.log('Nothing was lost.');
} finally {
  clearInterval(keepAlive);
  removeScratch();
}
