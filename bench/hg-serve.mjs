import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { env } from './race.mjs';

export async function startHgServe(root) {
  const child = spawn('hg', ['serve', '-R', root, '-a', '127.0.0.1', '-p', '0', '-A', '/dev/null'], {
    env,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const stop = () => child.kill();
  process.on('exit', stop);
  return { origin: `http://127.0.0.1:${/:(\d+)\)/.exec(await once(child.stdout, 'data'))[1]}`, stop };
}
