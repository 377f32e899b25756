// Builds engine.ts from the source as it is now, and loads it.
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'vite';

const PROJECT = path.resolve(import.meta.dirname, '../..');

/** Each module stays a file of its own with all its statements, so that their coverage can be counted. */
export async function buildEngine(outDir) {
  await build({
    root: PROJECT,
    configFile: false,
    logLevel: 'error',
    publicDir: false,
    resolve: { alias: { '@bokuweb/zstd-wasm': `${PROJECT}/node_modules/@bokuweb/zstd-wasm/dist/web/index.web.js` } },
    ssr: { noExternal: true },
    build: {
      ssr: true,
      target: 'node20',
      outDir,
      emptyOutDir: true,
      rolldownOptions: {
        input: `${import.meta.dirname}/engine.ts`,
        output: { preserveModules: true, preserveModulesRoot: PROJECT, entryFileNames: '[name].mjs' },
      },
    },
  });
}

export async function loadEngine(outDir) {
  const engine = await import(pathToFileURL(`${outDir}/scripts/compare/engine.mjs`).href);
  await engine.start(`${PROJECT}/build`);
  return engine;
}
