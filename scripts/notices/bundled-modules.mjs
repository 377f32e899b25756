// Finds out which modules a build really bundled.
import fs from 'node:fs';
import path from 'node:path';

/** Vite settings that add to `ids` each module of the output, with those of its workers and style sheets. */
export function recordingInto(ids) {
  const recordChunks = () => ({
    name: 'record-bundled-modules',
    generateBundle(_options, bundle) {
      const { root } = this.environment.config;
      for (const output of Object.values(bundle)) {
        const sources = output.moduleIds ?? output.originalFileNames.map((name) => path.resolve(root, name));
        for (const id of sources) ids.add(id);
      }
    },
  });
  // A style sheet's `@import` never becomes a module.
  const recordStyles = {
    postcssPlugin: 'record-bundled-styles',
    OnceExit(root) {
      root.walk(({ source }) => {
        if (source?.input.file) ids.add(source.input.file);
      });
    },
  };
  return {
    plugins: [recordChunks()],
    worker: { plugins: () => [recordChunks()] },
    css: { postcss: { plugins: [recordStyles] } },
  };
}

/** The packages that write code of their own into the service worker and its loader. */
const SERVICE_WORKER_GENERATORS = ['vite-plugin-pwa', 'workbox-build', '@trickfilm400/rollup-plugin-off-main-thread'];

/** Workbox bundles the service worker itself, and only its source maps list the modules. This removes the maps. */
export function takeServiceWorkerModules(folder) {
  const maps = fs.readdirSync(folder).filter((name) => name.endsWith('.js.map'));
  if (!maps.length) throw new Error(`${folder} has no source maps that list the service worker's modules`);
  const modules = maps.flatMap((name) => {
    const map = path.join(folder, name);
    const script = map.slice(0, -'.map'.length);
    const { sources } = JSON.parse(fs.readFileSync(map, 'utf8'));
    fs.rmSync(map);
    fs.writeFileSync(script, fs.readFileSync(script, 'utf8').replaceAll(`//# sourceMappingURL=${name}`, ''));
    return sources.map((source) => path.resolve(source));
  });
  return [...modules, ...SERVICE_WORKER_GENERATORS.map((name) => path.resolve('node_modules', name, 'package.json'))];
}
