import { getOrAdd } from '../../foundation/base/collections';
import { HgError } from '../../foundation/base/errors';
import { unquote } from '../../foundation/base/strings';
import type { ByteString } from '../../foundation/base/types';
import type { Ui } from '../../foundation/ui/ui';
import type { Repository } from '../../repository/repository';
import { Aliases } from '../syntax/aliases';
import { DEEPEST_NESTING, type Tree } from '../syntax/parser';
import type { Evaluator } from './call';
import { compile } from './compile';
import { templateKeywords } from './keywords';
import { CONFIGURED_SUMMARY } from './keywords/changeset';
import type { TemplateSet, TemplateSource } from './map-file';
import { parseExpression, parseTemplate } from './parser';
import { ADDED_KEYWORDS, type Keyword, type Library, Scope } from './scope';
import type { Renderer } from './styles/style';
import { type Mapping, toText, type Value } from './values';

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

function symbolsIn({ type, value, args }: Tree): ByteString[] {
  return type === 'symbol' ? [value] : args.flatMap(symbolsIn);
}

/** Renders a set of named templates. */
export class Templater implements Library {
  private readonly templates: TemplateSet['templates'];
  private readonly aliases: Aliases;
  private readonly compiled = new Map<ByteString, Evaluator>();
  private readonly aliasNames: ReadonlySet<ByteString>;
  private readonly compiledAliases = new Map<ByteString, Evaluator>();
  private readonly mentioned = new Map<ByteString, Set<ByteString>>();
  /** The templates that are being rendered, outermost first. */
  private readonly active: ByteString[] = [];

  constructor(
    readonly ui: Ui,
    readonly repo: Repository | undefined,
    { templates, aliases }: TemplateSet,
    readonly keywords = allKeywords(ui),
  ) {
    const summary = ui.config.value('command-templates.oneline-summary');
    this.templates = summary ? new Map(templates).set(CONFIGURED_SUMMARY, summary) : templates;
    this.aliases = new Aliases('template alias', aliases, parseExpression);
    this.aliasNames = new Set(aliases.map(([declaration]) => declaration));
  }

  has(name: ByteString): boolean {
    return this.templates.has(name);
  }

  private sourceOf(name: ByteString): TemplateSource {
    const source = this.templates.get(name);
    if (source === undefined) throw new HgError('ABORT', `"${name}" not in template map`);
    return source;
  }

  private parse(source: Exclude<TemplateSource, Renderer>): Tree {
    return this.aliases.expand(parseTemplate(typeof source === 'string' ? source : source()));
  }

  private evaluatorOf(name: ByteString): Evaluator {
    const known = this.compiled.get(name);
    if (known) return known;
    const source = this.sourceOf(name);
    const evaluate: Evaluator = typeof source === 'object' ? source.render : compile(this.parse(source));
    this.compiled.set(name, evaluate);
    return evaluate;
  }

  aliasValue(name: ByteString, scope: Scope): Value | undefined {
    if (!this.aliasNames.has(name)) return undefined;
    const evaluate = getOrAdd(this.compiledAliases, name, () => compile(this.aliases.expand(parseExpression(name))));
    return evaluate(scope);
  }

  prepare(name: ByteString): void {
    this.evaluatorOf(name);
  }

  /** Whether a name stands anywhere in a template, or in those that it uses. */
  mentions(name: ByteString, wanted: string): boolean {
    return getOrAdd(this.mentioned, name, () => this.namesIn(name)).has(wanted);
  }

  private namesIn(name: ByteString): Set<ByteString> {
    const names = new Set<ByteString>();
    const used = new Set([name]);
    for (const template of used) {
      const source = this.sourceOf(template);
      const symbols = typeof source === 'object' ? [] : symbolsIn(this.parse(source));
      for (const symbol of symbols) {
        names.add(symbol);
        if (this.has(symbol)) used.add(symbol);
      }
    }
    return names;
  }

  render(name: ByteString, scope: Scope): ByteString {
    const evaluate = this.evaluatorOf(name);
    if (this.active.length >= DEEPEST_NESTING) {
      const repeated = this.active.find((one, index) => this.active.indexOf(one) < index) ?? name;
      throw new HgError('ABORT', `recursive reference '${repeated}' in template`);
    }
    this.active.push(name);
    try {
      return toText(evaluate(scope));
    } finally {
      this.active.pop();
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
