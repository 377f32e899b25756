import { defineConfig, type UserConfig } from 'vite';

const browser: UserConfig = {
  base: './',
  worker: {
    format: 'es',
    rolldownOptions: {
      checks: { ineffectiveDynamicImport: false },
      // Chromium then compiles the engine while it downloads, and not function by function during the first command.
      output: { postBanner: '//# allFunctionsCalledOnLoad' },
    },
  },
};
/** Data URLs would break under a strict Content Security Policy. */
const browserBuild = { target: 'es2023', assetsInlineLimit: 0, modulePreload: false };

/** `--mode` chooses what to build. The default is the app, which `npm start` also serves. */
const BUILDS: Record<string, UserConfig> = {
  library: {
    ...browser,
    publicDir: false,
    build: {
      ...browserBuild,
      outDir: 'dist',
      emptyOutDir: false,
      rolldownOptions: {
        input: { hgwasm: 'src/index.ts' },
        preserveEntrySignatures: 'strict',
        output: { entryFileNames: '[name].js' },
      },
    },
  },
  node: {
    publicDir: false,
    ssr: { noExternal: true },
    build: {
      ssr: true,
      target: 'node20',
      outDir: 'dist/node',
      rolldownOptions: { input: { hgwasm: 'src/node/main.ts' } },
    },
  },
  app: {
    ...browser,
    root: 'web',
    build: { ...browserBuild, outDir: '../dist/app', emptyOutDir: true },
    preview: { host: '127.0.0.1' },
  },
};

export default defineConfig(({ mode }) => BUILDS[mode] ?? BUILDS.app!);
