// Preloaded into a Node program, this writes the most bytes that its process held to descriptor 3.
import fs from 'node:fs';
import { isMainThread } from 'node:worker_threads';

if (isMainThread) process.on('exit', () => fs.writeSync(3, String(process.resourceUsage().maxRSS * 1024)));
