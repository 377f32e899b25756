// A lint rule: imports point down the table in docs/architecture.md, never up or sideways.
import path from 'node:path';

/** From the top down. The folders of one row do not import each other. */
const LAYERS = [
  ['web'],
  ['src/index'],
  ['src/hosts/client'],
  ['workers', 'src/hosts/node'],
  ['src/hosts/service'],
  ['src/hosts/assembly'],
  ['src/commands/core', 'src/commands/extensions'],
  ['src/commands/framework'],
  ['src/operations'],
  ['src/languages'],
  ['src/repository'],
  ['src/foundation/ui'],
  ['src/foundation/diff', 'src/foundation/match'],
  ['src/foundation/config'],
  ['src/foundation/vfs'],
  ['src/foundation/codec'],
  ['src/foundation/kernel'],
  ['src/foundation/base'],
];

const ROOT = path.resolve(import.meta.dirname, '..');

/** The folder and row of a module. Both are missing for a file outside the product, such as a test. */
function placeOf(file) {
  const name = path.relative(ROOT, file).replaceAll(path.sep, '/').replace(/\.ts$/, '');
  for (const [row, folders] of LAYERS.entries()) {
    const folder = folders.find((one) => name === one || name.startsWith(`${one}/`));
    if (folder) return { name, folder, row };
  }
  return { name };
}

function complaint(file, source) {
  const from = placeOf(file);
  if (from.name.endsWith('.test.js')) return undefined;
  if (!from.folder) return from.name.startsWith('src/') ? `${from.name} is in no layer` : undefined;
  if (source.startsWith('node:') && from.folder !== 'src/hosts/node') return 'only src/hosts/node may use Node';
  if (!source.startsWith('.')) return undefined;
  const to = placeOf(path.resolve(path.dirname(file), source));
  if (!to.folder || to.folder === from.folder) return undefined;
  if (from.folder === 'web' && to.name !== 'src/index') return 'web/ may use only the public API';
  return to.row > from.row ? undefined : `${from.folder} may not import ${to.folder}`;
}

const direction = {
  create(context) {
    const check = (node) => {
      const source = node.source?.value;
      const message = typeof source === 'string' && complaint(context.filename, source);
      if (message) context.report({ node, message });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      TSImportType: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    };
  },
};

export default { meta: { name: 'layers' }, rules: { direction } };
