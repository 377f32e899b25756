import { VitePWA } from 'vite-plugin-pwa';
import { defineConfig, normalizePath, type Plugin, type UserConfig } from 'vite';

/** A site's worker loads no module later. So it can be one file, which saves each visit a round trip. */
function siteWorkerInOneFile(): Plugin {
  let isSiteWorker = false;
  return {
    name: 'site-worker-in-one-file',
    options({ input }) {
      isSiteWorker = typeof input === 'string' && input.endsWith('workers/site.ts');
    },
    outputOptions: (options) => (isSiteWorker ? { ...options, codeSplitting: false } : null),
  };
}

const browser: UserConfig = {
  base: './',
  worker: {
    format: 'es',
    plugins: () => [siteWorkerInOneFile()],
    rolldownOptions: {
      checks: { ineffectiveDynamicImport: false },
      output: {
        // Some hosts drop a name that starts with `_`, as a library's module may.
        chunkFileNames: ({ name }) => `assets/${name.replace(/^_+/, '')}-[hash].js`,
        // This has Chromium compile the engine while it downloads, not function by function during the first command.
        postBanner: '//# allFunctionsCalledOnLoad',
        // WebKit runs a worker's first module again when another imports it, so shared code goes in a chunk of its own.
        codeSplitting: {
          groups: [{ name: 'core', tags: ['$initial'], test: (id) => !/workers\/(engine|helper)\.ts$/.test(id) }],
        },
      },
    },
  },
};
/** Data URLs would break under a strict Content Security Policy. */
const browserBuild = { target: 'es2023', assetsInlineLimit: 0, modulePreload: false, chunkSizeWarningLimit: 1500 };

/** A published site leaves chunks named `language-*` out of its offline cache. No name may start with `_`, which some hosts drop. */
function chunkFileNames({ moduleIds }: { moduleIds: string[] }): string {
  const isLanguage = moduleIds.every((id) =>
    /@codemirror\/(lang-|legacy-modes)|@lezer\/(?!common|highlight|lr)/.test(id),
  );
  return `assets/${isLanguage ? 'language' : 'page'}-[name]-[hash].js`;
}

const isOfLibrary = (id: string) =>
  /^(src|workers)\/|node_modules\/comlink\//.test(id.replace(`${normalizePath(import.meta.dirname)}/`, ''));

/** What the elements start with compresses better as one chunk, and takes fewer requests. The library has its own. */
const FIRST_CHUNKS = [
  { name: 'library', tags: ['$initial' as const], priority: 1, test: isOfLibrary },
  { name: 'viewer', tags: ['$initial' as const], test: (id: string) => !/elements(-on-server)?\.ts$/.test(id) },
];

const library = (outDir: string, entries = {}): UserConfig => ({
  ...browser,
  publicDir: false,
  build: {
    ...browserBuild,
    outDir,
    emptyOutDir: false,
    rolldownOptions: {
      input: { hgwasm: 'src/index.ts', elements: 'web/elements.ts', ...entries },
      preserveEntrySignatures: 'strict',
      output: { entryFileNames: '[name].js', chunkFileNames, codeSplitting: { groups: FIRST_CHUNKS } },
    },
  },
});

/** The single file has its modules inline. The zstd encoder's package also names its own copy, which is never fetched. */
const omitWasmFiles: Plugin = {
  name: 'omit-wasm-files',
  generateBundle(_options, bundle) {
    for (const name of Object.keys(bundle)) if (name.endsWith('.wasm')) delete bundle[name];
  },
};

const forBundlers = library('dist/bundler');

/** `--mode` chooses what to build. The default is the app, which `npm start` also serves. */
const BUILDS: Record<string, UserConfig> = {
  library: library('dist', { 'elements-on-server': 'web/elements-on-server.ts' }),
  bundler: {
    ...forBundlers,
    resolve: {
      alias: [
        { find: /^.*\/engine\?worker&url$/, replacement: `${import.meta.dirname}/workers/single-file?worker&url` },
        { find: /^.*\/site\?worker&url$/, replacement: `${import.meta.dirname}/workers/single-file-site-url` },
        { find: './helper?worker&url', replacement: './single-file-helper-url' },
      ],
    },
    worker: {
      ...browser.worker,
      plugins: () => [omitWasmFiles],
      rolldownOptions: { checks: { ineffectiveDynamicImport: false }, output: { codeSplitting: false } },
    },
    build: { ...forBundlers.build, emptyOutDir: true, assetsInlineLimit: (file) => /build\/[\w-]+\.wasm$/.test(file) },
  },
  node: {
    publicDir: false,
    // The package's entry point for Node reads its module from node_modules, which users of dist/ do not have.
    resolve: {
      alias: { '@bokuweb/zstd-wasm': `${import.meta.dirname}/node_modules/@bokuweb/zstd-wasm/dist/web/index.web.js` },
    },
    ssr: { noExternal: true },
    build: {
      ssr: true,
      target: 'node20',
      outDir: 'dist/node',
      rolldownOptions: { input: { hgwasm: 'src/hosts/node/main.ts', engine: 'src/hosts/node/engine.ts' } },
    },
  },
  app: {
    ...browser,
    root: 'web',
    plugins: [
      VitePWA({
        injectRegister: 'script-defer',
        workbox: {
          globPatterns: ['**/*.{html,js,css,wasm,svg,zip}'],
          clientsClaim: true,
          // The service worker would answer a visit to the licence notices with the app's page.
          navigateFallbackDenylist: [/\.txt$/],
          // scripts/build.mjs learns from the maps which modules need a notice, and then removes them.
          sourcemap: true,
        },
        manifest: {
          name: 'hgwasm',
          short_name: 'hgwasm',
          description: 'Mercurial, entirely in your browser',
          theme_color: '#2a5bd7',
          background_color: '#ffffff',
          icons: [{ src: 'icon.svg', sizes: 'any', type: 'image/svg+xml' }],
        },
      }),
    ],
    build: { ...browserBuild, outDir: '../dist/app', emptyOutDir: true },
    preview: { host: '127.0.0.1' },
  },
};

export default defineConfig(({ mode }) => BUILDS[mode] ?? BUILDS.app!);
