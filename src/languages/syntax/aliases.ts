import { HgError, ParseError } from '../../foundation/base/errors';
import type { ByteString } from '../../foundation/base/types';
import { listItems } from './calls';
import { branch, DEEPEST_NESTING, tooDeep, type Tree } from './parser';

interface Alias {
  /** Missing for an alias that is a plain name. */
  parameters?: ByteString[];
  body?: Tree;
  /** Why it cannot be used. */
  problem?: ByteString;
}

function describe(error: unknown): ByteString {
  if (!(error instanceof ParseError)) throw error;
  return error.position === undefined ? error.message : `at ${error.position}: ${error.message}`;
}

function checkName({ type, value }: Tree): ByteString {
  if (type !== 'symbol') throw new ParseError('invalid format');
  if (value.startsWith('$')) throw new ParseError(`invalid symbol '${value}'`);
  return value;
}

function readDeclaration(tree: Tree): [name: ByteString, parameters?: ByteString[]] {
  if (tree.type !== 'call') return [checkName(tree)];
  const [name, list] = tree.args as [Tree, Tree?];
  if (name.value.startsWith('$')) throw new ParseError(`invalid function '${name.value}'`);
  if (listItems(list).some(({ type }) => type !== 'symbol')) throw new ParseError('invalid argument list');
  const parameters = listItems(list).map(({ value }) => value);
  if (new Set(parameters).size < parameters.length) throw new ParseError('argument names collide with each other');
  return [checkName(name), parameters];
}

function checkBody({ type, value, args }: Tree, parameters: ByteString[]): void {
  if (type === 'symbol' && value.startsWith('$') && !parameters.includes(value))
    throw new ParseError(`invalid symbol '${value}'`);
  for (const arg of args) checkBody(arg, parameters);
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
        [name, alias.parameters] = readDeclaration(parse(declaration));
        alias.body = parse(text);
        checkBody(alias.body, alias.parameters ?? []);
      } catch (error) {
        alias.problem = `bad ${name ? 'definition' : 'declaration'} of ${kind} "${name ?? declaration}": ${describe(error)}`;
      }
      this.aliases.set(name ?? declaration, alias);
    }
  }

  problems(): ByteString[] {
    return [...this.aliases]
      .sort(([left], [right]) => (left < right ? -1 : 1))
      .flatMap(([, { problem }]) => problem ?? []);
  }

  expand(tree: Tree): Tree {
    return this.aliases.size ? this.expandIn(tree, new Map(), []) : tree;
  }

  private expandIn(tree: Tree, bound: ReadonlyMap<ByteString, Tree>, active: ByteString[]): Tree {
    if (tree.type === 'symbol' && bound.has(tree.value)) return bound.get(tree.value)!;
    const isCall = tree.type === 'call';
    const { type, value: name } = isCall ? tree.args[0]! : tree;
    const alias = type === 'symbol' ? this.aliases.get(name) : undefined;
    if (!alias || isCall !== !!alias.parameters) {
      const keepsFirst = (isCall && type === 'symbol') || tree.type === 'keyvalue';
      const args = tree.args.map((arg, index) =>
        keepsFirst && !index && !bound.has(arg.value) ? arg : this.expandIn(arg, bound, active),
      );
      return args.length ? branch(tree.type, args, tree.value) : tree;
    }
    if (alias.problem) throw new HgError('ABORT', alias.problem);
    if (active.includes(name)) throw new ParseError(`infinite expansion of ${this.kind} "${name}" detected`);
    if (active.length > DEEPEST_NESTING) throw tooDeep();
    const given = isCall ? listItems(tree.args[1]) : [];
    if (given.length !== (alias.parameters?.length ?? 0))
      throw new ParseError(`invalid number of arguments: ${given.length}`);
    const values = new Map(given.map((arg, index) => [alias.parameters![index]!, this.expandIn(arg, bound, active)]));
    return this.expandIn(alias.body!, values, [...active, name]);
  }
}
