import { playwright } from '@vitest/browser-playwright';
import fs from 'node:fs';
import path from 'node:path';
import { defineConfig, type Plugin } from 'vitest/config';
import { chromiumOptions } from './scripts/programs.mjs';
import { oracleCommands } from './tests/support/oracle.mjs';
import { serverCommands } from './tests/support/servers.mjs';

const timeouts = { testTimeout: 90_000, hookTimeout: 120_000 };

/** Vitest would rewrite the worker's dynamic imports into calls that exist only on its own page. */
const untouchedWorker: Plugin = {
  name: 'untouched-worker',
  configureServer(server) {
    server.middlewares.use('/dist/assets', (request, response) => {
      const file = `dist/assets/${path.basename(request.url!.split('?')[0]!)}`;
      response.setHeader('content-type', file.endsWith('.js') ? 'text/javascript' : 'application/wasm');
      response.setHeader('cache-control', 'max-age=3600');
      response.end(fs.readFileSync(file));
    });
  },
};

export default defineConfig({
  test: {
    maxWorkers: 2,
    globalSetup: 'tests/support/scratch.mjs',
    projects: [
      {
        // Tests use what users get: the built package.
        resolve: { alias: { hgwasm: `${import.meta.dirname}/dist/hgwasm.js` } },
        plugins: [untouchedWorker],
        optimizeDeps: { include: ['fflate', 'fast-check', 'idb'] },
        test: {
          name: 'browser',
          maxWorkers: 2,
          // One project at a time: more workers than cores only slow each other.
          sequence: { groupOrder: 1 },
          include: ['tests/browser/**/*.test.js'],
          ...timeouts,
          browser: {
            enabled: true,
            headless: true,
            screenshotFailures: false,
            api: { host: '127.0.0.1' },
            provider: playwright({ launchOptions: chromiumOptions(), contextOptions: { timezoneId: 'UTC' } }),
            instances: [{ browser: 'chromium' }],
            commands: { ...oracleCommands, ...serverCommands },
          },
        },
      },
      { test: { name: 'node', include: ['tests/node/**/*.test.js'], ...timeouts } },
    ],
  },
});
