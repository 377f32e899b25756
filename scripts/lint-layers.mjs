// A lint rule: imports point down the table in docs/architecture.md, never up.
import path from 'node:path';

const LAYERS = [
  ['web'],
  ['src/index', 'src/client'],
  ['workers', 'src/node'],
  ['src/service'],
  ['src/commands', 'src/extensions'],
  ['src/rewrite', 'src/exchange'],
  ['src/merge', 'src/workdir'],
  ['src/revset', 'src/fileset', 'src/template'],
  ['src/syntax'],
  ['src/repo'],
  ['src/store'],
  ['src/ui'],
  ['src/config', 'src/match', 'src/diff'],
  ['src/vfs', 'src/codec'],
  ['src/kernel'],
  ['src/base'],
];

const ROOT = path.resolve(import.meta.dirname, '..');

function layerOf(file) {
  const name = path.relative(ROOT, file).replaceAll(path.sep, '/').replace(/\.ts$/, '');
  const depth = LAYERS.findIndex((folders) =>
    folders.some((folder) => name === folder || name.startsWith(`${folder}/`)),
  );
  return { name, depth };
}

function complaint(from, source, file) {
  if (from.depth < 0) return from.name.startsWith('src/') ? `${from.name} is in no layer` : undefined;
  if (source.startsWith('node:') && !from.name.startsWith('src/node/')) return 'only src/node may use Node';
  const to = source.startsWith('.') ? layerOf(path.resolve(path.dirname(file), source)) : { depth: -1 };
  if (from.depth === 0 && to.depth > 0 && to.name !== 'src/index') return 'web/ may use only the public API';
  return to.depth >= 0 && to.depth < from.depth ? `${from.name} may not import the higher layer ${to.name}` : undefined;
}

const direction = {
  create(context) {
    const check = (node) => {
      const message =
        typeof node.source?.value === 'string' &&
        complaint(layerOf(context.filename), node.source.value, context.filename);
      if (message) context.report({ node, message });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    };
  },
};

export default { meta: { name: 'layers' }, rules: { direction } };
