import { playwright } from '@vitest/browser-playwright';
import fs from 'node:fs';
import path from 'node:path';
import { defineConfig, type Plugin, type TestProjectInlineConfiguration } from 'vitest/config';
import { chromiumOptions, INSECURE_HOST } from './scripts/programs.mjs';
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

/** The server stays on loopback. Only the name by which the browser asks for it changes. */
const insecureOrigin: Plugin = {
  name: 'insecure-origin',
  config: () => ({ server: { allowedHosts: [INSECURE_HOST] } }),
  configureServer: {
    order: 'pre',
    handler(server) {
      server.middlewares.use(({ headers: { host = '' }, url }, response, next) => {
        if (!host.startsWith('127.0.0.1:')) return next();
        return response.writeHead(302, { location: `http://${host.replace('127.0.0.1', INSECURE_HOST)}${url}` }).end();
      });
    },
  },
};

function browserProject(
  name: string,
  groupOrder: number,
  include: string[],
  plugins: Plugin[] = [],
): TestProjectInlineConfiguration {
  return {
    // Tests use what users get: the built package.
    resolve: { alias: { hgwasm: `${import.meta.dirname}/dist/hgwasm.js` } },
    plugins: [untouchedWorker, ...plugins],
    optimizeDeps: { include: ['fflate', 'fast-check', 'idb'] },
    test: {
      name,
      maxWorkers: 2,
      // One project at a time: more workers than cores only slow each other.
      sequence: { groupOrder },
      include,
      provide: { isSecure: !plugins.includes(insecureOrigin) },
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
  };
}

export default defineConfig({
  test: {
    maxWorkers: 2,
    globalSetup: 'tests/support/scratch.mjs',
    projects: [
      {
        test: {
          name: 'unit',
          include: ['{src,web}/**/*.test.js'],
          setupFiles: 'tests/support/load-kernels.js',
          // Loading the source anew for each file would take longer than the tests.
          isolate: false,
        },
      },
      browserProject('browser', 1, ['tests/browser/**/*.test.js']),
      browserProject('insecure', 2, ['tests/browser/storage.test.js'], [insecureOrigin]),
      { test: { name: 'node', include: ['tests/node/**/*.test.js'], ...timeouts } },
    ],
  },
});
