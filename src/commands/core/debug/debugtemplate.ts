import { HgError } from '../../../foundation/base/errors';
import { splitOnce, trim } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import type { Ui } from '../../../foundation/ui/ui';
import { queryRevs } from '../../../languages/revset/query';
import { Aliases } from '../../../languages/syntax/aliases';
import type { Tree } from '../../../languages/syntax/parser';
import { printTree } from '../../../languages/syntax/print-tree';
import { loadTemplates } from '../../../languages/template/formatter';
import { parseExpression, parseTemplate } from '../../../languages/template/parser';
import { configuredTemplates, Templater } from '../../../languages/template/templater';
import { defineCommand, list } from '../../framework/command';
import { showStages } from './parsed-tree';

function parseDefinition(definition: ByteString): [ByteString, ByteString] {
  const [key, value] = splitOnce(definition, '=');
  if (value === undefined || ['', 'ui'].includes(trim(key)))
    throw new HgError('ABORT', `malformed keyword definition: ${definition}`);
  return [trim(key), trim(value)];
}

interface UsedNames {
  keywords: Set<ByteString>;
  functions: Set<ByteString>;
}

function collectNames({ type, value, args }: Tree, used: UsedNames): void {
  const callee = { call: args[0], pipe: args[1] }[type];
  if (type === 'symbol') used.keywords.add(value);
  if (callee?.type === 'symbol') used.functions.add(callee.value);
  for (const arg of args) if (arg !== callee) collectNames(arg, used);
}

function describe(ui: Ui, source: ByteString): void {
  const aliases = new Aliases('template alias', ui.config.items('templatealias'), parseExpression);
  const parsed = parseTemplate(source);
  const stages = { expanded: (tree: Tree) => aliases.expand(tree) };
  showStages(ui, [], { parse: () => parsed, stages, print: (tree) => printTree(tree, false) });
  const used: UsedNames = { keywords: new Set(), functions: new Set() };
  collectNames(aliases.expand(parsed), used);
  for (const kind of ['keywords', 'functions'] as const) ui.write(`* ${kind}: ${[...used[kind]].sort().join(', ')}\n`);
}

export default defineCommand({
  usage: '[-r REV]... [-D KEY=VALUE]... TEMPLATE',
  summary: 'show what a template gives',
  help: 'It is shown once, or once for each changeset. With -v, its tree and the names in it come first.',
  repository: 'optional',
  argumentCount: [1, 1],
  options: {
    rev: list('r', 'REV', 'the changesets to show with it'),
    define: list('D', 'KEY=VALUE', 'a keyword of your own'),
  },
  async run({ ui, repo, args: [source], options }) {
    if (options.rev.length && !repo)
      throw new HgError('ABORT', 'there is no Mercurial repository here (.hg not found)');
    const contexts =
      repo && options.rev.length ? Array.from(queryRevs(repo, options.rev), (rev) => repo.context(rev)) : [undefined];
    const defined = Object.fromEntries(options.define.map(parseDefinition));
    if (ui.isVerbose) describe(ui, source!);
    await loadTemplates(ui);
    // Without changesets, the only keywords are those that were defined.
    const templater = new Templater(
      ui,
      repo,
      configuredTemplates(ui, source),
      options.rev.length ? undefined : new Map(),
    );
    for (const [index, context] of contexts.entries())
      ui.write(templater.show('', { context, fields: { index: context && index, ...defined } }));
  },
});
