import { HgError } from '../../foundation/base/errors';
import type { ByteString } from '../../foundation/base/types';
import type { Ui } from '../../foundation/ui/ui';
import type { Repository } from '../../repository/repository';
import { Aliases } from '../syntax/aliases';
import { DEEPEST_NESTING, type Tree } from '../syntax/parser';
import type { Evaluator } from './call';
import { compile } from './compile';
import { BUILT_IN_TEMPLATES, templateKeywords } from './keywords';
import type { TemplateSet } from './map-file';
import { parseExpression, parseTemplate } from './parser';
import { ADDED_KEYWORDS, type Keyword, type Library, Scope } from './scope';
import { type Mapping, toText } from './values';

export function unquote(text: ByteString): ByteString {
  return /^(['"])[^]*\1$/.test(text) ? text.slice(1, -1) : text;
}

/** The named templates and aliases of the configuration, with `main` under the empty name. */
export function configuredTemplates({ config }: Ui, main?: ByteString): TemplateSet {
  const templates: TemplateSet['templates'] = new Map(
    config.items('templates').map(([name, text]) => [name, unquote(text)]),
  );
  if (main !== undefined) templates.set('', main);
  return { templates, aliases: config.items('templatealias') };
}

export function allKeywords({ host, config }: Ui): ReadonlyMap<string, Keyword> {
  const added = Object.entries(ADDED_KEYWORDS.of(host)(config));
  return added.length ? new Map([...templateKeywords, ...added]) : templateKeywords;
}

/** Renders a set of named templates. */
export class Templater implements Library {
  readonly keywords: ReadonlyMap<string, Keyword>;
  private readonly templates: TemplateSet['templates'];
  private readonly aliases: Aliases;
  private readonly compiled = new Map<ByteString, Evaluator>();
  private depth = 0;

  constructor(
    readonly ui: Ui,
    readonly repo: Repository | undefined,
    { templates, aliases }: TemplateSet,
  ) {
    this.keywords = allKeywords(ui);
    const summary = ui.config.get('command-templates', 'oneline-summary');
    this.templates = new Map<ByteString, ByteString | (() => ByteString)>([
      ...Object.entries(BUILT_IN_TEMPLATES),
      ...templates,
    ]);
    if (summary) this.templates.set('_onelinesummary', summary);
    this.aliases = new Aliases('template alias', aliases, parseExpression);
  }

  has(name: ByteString): boolean {
    return this.templates.has(name);
  }

  private parse(name: ByteString): Tree {
    const source = this.templates.get(name);
    if (source === undefined) throw new HgError('ABORT', `"${name}" not in template map`);
    return this.aliases.expand(parseTemplate(typeof source === 'string' ? source : source()));
  }

  /** Whether a name stands anywhere in a template, or in those that it uses. */
  mentions(name: ByteString, wanted: string): boolean {
    const seen = new Set([name]);
    const visit = ({ type, value, args }: Tree): boolean => {
      if (type !== 'symbol') return args.some(visit);
      return value === wanted || (this.has(value) && !seen.has(value) && !!seen.add(value) && visit(this.parse(value)));
    };
    return visit(this.parse(name));
  }

  render(name: ByteString, scope: Scope): ByteString {
    let evaluate = this.compiled.get(name);
    if (!evaluate) this.compiled.set(name, (evaluate = compile(this.parse(name))));
    if (++this.depth > DEEPEST_NESTING) throw new HgError('ABORT', `recursive reference '${name}' in template`);
    try {
      return toText(evaluate(scope));
    } finally {
      this.depth--;
    }
  }

  show(name: ByteString, mapping: Mapping): ByteString {
    return this.render(name, new Scope(this, mapping));
  }
}

export function renderTemplate(
  ui: Ui,
  repo: Repository | undefined,
  template: ByteString,
  mapping: Mapping,
): ByteString {
  return new Templater(ui, repo, configuredTemplates(ui, template)).show('', mapping);
}
