// Preloaded with `--import`. After a given number of writes, it makes the disk act as if it were full.
import fs from 'node:fs';

let countdown = Number(process.env.FULL_AT_WRITE);

for (const name of ['writeFile', 'copyFile', 'symlink', 'mkdir']) {
  const original = fs[`${name}Sync`];
  fs[`${name}Sync`] = (...args) => {
    if (countdown-- > 0) return original(...args);
    if (name === 'writeFile') original(args[0], args[1].subarray(0, args[1].length >> 1), args[2]);
    throw Object.assign(new Error('ENOSPC: no space left on device'), { code: 'ENOSPC', syscall: name });
  };
}
