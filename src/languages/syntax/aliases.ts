import { byKey } from '../../foundation/base/collections';
import { HgError, ParseError } from '../../foundation/base/errors';
import type { ByteString } from '../../foundation/base/types';
import { listItems } from './calls';
import { branch, DEEPEST_NESTING, tooDeep, type Tree } from './parser';

interface Alias {
  /** Missing for an alias that is a plain name. */
  parameters?: ByteString[];
  body?: Tree;
  /** What is wrong with it. This is an error only where the alias is used. */
  problem?: ByteString;
}

function describeMistake(error: unknown): ByteString {
  if (!(error instanceof ParseError)) throw error;
  return error.position === undefined ? error.message : `at ${error.position}: ${error.message}`;
}

function checkName({ type, value }: Tree): ByteString {
  if (type !== 'symbol') throw new ParseError('invalid format');
  if (value.startsWith('$')) throw new ParseError(`invalid symbol '${value}'`);
  return value;
}

/** A declaration is `name` or `name(parameter, ...)`. */
function readDeclaration(tree: Tree): { name: ByteString; parameters?: ByteString[] } {
  if (tree.type !== 'call') return { name: checkName(tree) };
  const [name, list] = tree.args as [Tree, Tree?];
  if (name.value.startsWith('$')) throw new ParseError(`invalid function '${name.value}'`);
  if (listItems(list).some(({ type }) => type !== 'symbol')) throw new ParseError('invalid argument list');
  const parameters = listItems(list).map(({ value }) => value);
  if (new Set(parameters).size < parameters.length) throw new ParseError('argument names collide with each other');
  return { name: checkName(name), parameters };
}

function checkBody({ type, value, args }: Tree, parameters: ByteString[]): void {
  if (type === 'symbol' && value.startsWith('$') && !parameters.includes(value))
    throw new ParseError(`invalid symbol '${value}'`);
  for (const arg of args) checkBody(arg, parameters);
}

/** The arguments of the alias whose body is being expanded, by parameter. */
type Bindings = ReadonlyMap<ByteString, Tree>;

/** The name and the arguments of a call. In a template, `x|f` is a call too. */
function asCall({ type, args }: Tree): [callee: Tree, given: readonly Tree[]] | undefined {
  if (type === 'call') return [args[0]!, listItems(args[1])];
  return type === 'pipe' ? [args[1]!, [args[0]!]] : undefined;
}

/** Names and functions that users define in a language's own terms. */
export class Aliases {
  private readonly aliases = new Map<ByteString, Alias>();

  /** `kind` names them in messages, such as `revset alias`. */
  constructor(
    private readonly kind: string,
    definitions: Iterable<readonly [declaration: ByteString, body: ByteString]>,
    parse: (text: ByteString) => Tree,
  ) {
    for (const [declaration, text] of definitions) {
      let name: ByteString | undefined;
      const alias: Alias = {};
      try {
        const declared = readDeclaration(parse(declaration));
        name = declared.name;
        alias.parameters = declared.parameters;
        alias.body = parse(text);
        checkBody(alias.body, alias.parameters ?? []);
      } catch (error) {
        alias.problem = `bad ${name ? 'definition' : 'declaration'} of ${kind} "${name ?? declaration}": ${describeMistake(error)}`;
      }
      this.aliases.set(name ?? declaration, alias);
    }
  }

  problems(): ByteString[] {
    return [...this.aliases].sort(byKey).flatMap(([, { problem }]) => problem ?? []);
  }

  expand(tree: Tree): Tree {
    return this.aliases.size ? this.expandIn(tree, new Map(), []) : tree;
  }

  /** A symbol refers only to a plain alias, and a call only to an alias with parameters. */
  private aliasNameIn(tree: Tree): ByteString | undefined {
    const callee = asCall(tree)?.[0];
    const isCall = callee !== undefined;
    const { type, value } = callee ?? tree;
    const alias = type === 'symbol' ? this.aliases.get(value) : undefined;
    return alias && isCall === (alias.parameters !== undefined) ? value : undefined;
  }

  /** `active` has the aliases that are being expanded, outermost first. */
  private expandIn(tree: Tree, bound: Bindings, active: ByteString[]): Tree {
    if (tree.type === 'symbol' && bound.has(tree.value)) return bound.get(tree.value)!;
    const name = this.aliasNameIn(tree);
    if (name !== undefined) return this.expandAlias(name, asCall(tree)?.[1] ?? [], bound, active);
    if (!tree.args.length) return tree;
    const keepsFirst = tree.type === 'keyvalue' && !bound.has(tree.args[0]!.value);
    const args = tree.args.map((arg, index) => (keepsFirst && index === 0 ? arg : this.expandIn(arg, bound, active)));
    return branch(tree.type, args, tree.value);
  }

  private expandAlias(name: ByteString, given: readonly Tree[], bound: Bindings, active: ByteString[]): Tree {
    const { parameters = [], body, problem } = this.aliases.get(name)!;
    if (problem) throw new HgError('ABORT', problem);
    if (active.includes(name)) throw new ParseError(`infinite expansion of ${this.kind} "${name}" detected`);
    if (active.length > DEEPEST_NESTING) throw tooDeep();
    if (given.length !== parameters.length) throw new ParseError(`invalid number of arguments: ${given.length}`);
    const values = new Map(given.map((arg, index) => [parameters[index]!, this.expandIn(arg, bound, active)]));
    return this.expandIn(body!, values, [...active, name]);
  }
}
