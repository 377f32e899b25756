// Loaded ahead of the command. It kills the process at its numbered change to the disk, just short of the end if that is a write. Appending is writing.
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
