// Installs the packages if they are missing or older than the lockfile, so that `npm start` works in a fresh clone.
import { execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';

const STAMP = 'node_modules/.lockfile-hash';
const hash = createHash('sha1').update(fs.readFileSync('package-lock.json')).digest('hex');

if (!fs.existsSync(STAMP) || fs.readFileSync(STAMP, 'utf8') !== hash) {
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', { stdio: 'inherit' });
  fs.writeFileSync(STAMP, hash);
}
