// Preloaded into a Node program, this writes the most bytes that its process held to descriptor 3. It needs Linux.
import fs from 'node:fs';
import { isMainThread } from 'node:worker_threads';

/** `maxRSS` would not do, as it starts at the size of the process that started this one. */
const peakBytes = () => Number(/^VmHWM:\s*(\d+)/m.exec(fs.readFileSync('/proc/self/status', 'latin1'))[1]) * 1024;

if (isMainThread) process.on('exit', () => fs.writeSync(3, String(peakBytes())));
