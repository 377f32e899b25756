// Preloaded with `--import`. It allows `KILL_AT_WRITE` changes to the disk, and kills the process at the next. If that
// one writes or appends to a file, all but its last two bytes are written first.
import fs from 'node:fs';

let countdown = Number(process.env.KILL_AT_WRITE);

for (const name of ['writeFile', 'rename', 'truncate', 'copyFile', 'unlink', 'symlink', 'mkdir', 'rmdir', 'chmod']) {
  const original = fs[`${name}Sync`];
  fs[`${name}Sync`] = (...args) => {
    if (countdown-- > 0) return original(...args);
    try {
      if (name === 'writeFile') original(args[0], args[1].subarray(0, args[1].length - 2), args[2]);
    } finally {
      process.kill(process.pid, 'SIGKILL');
    }
  };
}
