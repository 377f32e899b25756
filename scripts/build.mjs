// Builds dist/. With arguments, only those parts: library, bundler, node, app, types.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { build } from 'vite';
import './build-wasm.mjs';

const bundle = (mode) => build({ mode, logLevel: 'warn' });

const PARTS = {
  async library() {
    fs.rmSync('dist/assets', { recursive: true, force: true });
    await bundle('library');
  },
  bundler: () => bundle('bundler'),
  async node() {
    await bundle('node');
    for (const name of fs.readdirSync('build').filter((file) => file.endsWith('.wasm')))
      fs.copyFileSync(`build/${name}`, `dist/node/${name}`);
    fs.chmodSync('dist/node/hgwasm.js', 0o755);
  },
  app: () => bundle('app'),
  types() {
    fs.rmSync('dist/types', { recursive: true, force: true });
    execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'scripts/tsconfig.types.json'], {
      stdio: 'inherit',
    });
    // With `moduleResolution: nodenext`, an import needs its file's ending.
    for (const name of fs
      .readdirSync('dist/types', { recursive: true, encoding: 'utf8' })
      .filter((file) => file.endsWith('.d.ts'))) {
      const file = `dist/types/${name}`;
      fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace(/(?<=(from |import[ (])['"])\.[^'"]+/g, '$&.js'));
    }
  },
};

for (const part of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS)) await PARTS[part]();
