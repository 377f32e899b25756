import { VitePWA } from 'vite-plugin-pwa';
import { defineConfig, type Plugin, type UserConfig } from 'vite';

/** In damaged data a run's length can overflow, and the library's loop over it then never ends. */
const checkBzip2Runs = (): Plugin => ({
  name: 'check-bzip2-runs',
  transform(code, id) {
    if (!id.endsWith('unbzip2-stream/lib/bzip2.js')) return undefined;
    if (!code.includes('runPos <<= 1;'))
      this.error('unbzip2-stream has changed; see whether it still needs this check');
    return code.replace('runPos <<= 1;', '$& if (t > bufsize) message.Error("run too long");');
  },
});

const browser: UserConfig = {
  base: './',
  worker: {
    format: 'es',
    plugins: () => [checkBzip2Runs()],
    rolldownOptions: {
      checks: { ineffectiveDynamicImport: false },
      output: {
        // Some hosts drop a name that starts with `_`, as a library's module may.
        chunkFileNames: ({ name }) => `assets/${name.replace(/^_+/, '')}-[hash].js`,
        // Chromium then compiles the engine while it downloads, and not function by function during the first command.
        postBanner: '//# allFunctionsCalledOnLoad',
        // WebKit runs a worker's first module again when another imports it, so that one must hold nothing shared.
        codeSplitting: {
          groups: [{ name: 'core', tags: ['$initial'], test: (id) => !/workers\/(engine|helper)\.ts$/.test(id) }],
        },
      },
    },
  },
};
/** Data URLs would break under a strict Content Security Policy. */
const browserBuild = { target: 'es2023', assetsInlineLimit: 0, modulePreload: false, chunkSizeWarningLimit: 1500 };

/** A published site tells the code for single languages by its name. No name may start with `_`, which some hosts drop. */
function chunkFileNames({ moduleIds }: { moduleIds: string[] }): string {
  const isLanguage = moduleIds.every((id) =>
    /@codemirror\/(lang-|legacy-modes)|@lezer\/(?!common|highlight|lr)/.test(id),
  );
  return `assets/${isLanguage ? 'language' : 'page'}-[name]-[hash].js`;
}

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
      output: { entryFileNames: '[name].js', chunkFileNames },
    },
  },
});

const forBundlers = library('dist/bundler');

/** `--mode` chooses what to build. The default is the app, which `npm start` also serves. */
const BUILDS: Record<string, UserConfig> = {
  library: library('dist', { 'elements-on-server': 'web/elements-on-server.ts' }),
  bundler: {
    ...forBundlers,
    resolve: {
      alias: [
        { find: /^.*\/engine\?worker&url$/, replacement: `${import.meta.dirname}/workers/single-file?worker&url` },
        { find: './helper?worker&url', replacement: './single-file-helper-url' },
      ],
    },
    worker: {
      ...browser.worker,
      rolldownOptions: { checks: { ineffectiveDynamicImport: false }, output: { codeSplitting: false } },
    },
    build: { ...forBundlers.build, emptyOutDir: true, assetsInlineLimit: (file) => file.endsWith('.wasm') },
  },
  node: {
    publicDir: false,
    plugins: [checkBzip2Runs()],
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
        workbox: { globPatterns: ['**/*.{html,js,css,wasm,svg,zip}'], clientsClaim: true },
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
