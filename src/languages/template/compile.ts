/** Turns a template's tree into functions, once, so that showing each item costs no parsing or lookup of names. */
import { ParseError } from '../../foundation/base/errors';
import { listItems, nameArguments } from '../syntax/calls';
import type { Tree } from '../syntax/parser';
import { nameOfType } from '../syntax/print-tree';
import { arityMistake, Call, type Evaluator, type TemplateFunction } from './call';
import { type Filter, templateFilters } from './filters';
import { bareDict } from './functions/dict';
import { LIST_FUNCTIONS } from './functions/lists';
import { arithmetic, fromBigInt, LOGIC_FUNCTIONS } from './functions/logic';
import { OBSOLESCENCE_FUNCTIONS } from './functions/obsolescence';
import { REPOSITORY_FUNCTIONS } from './functions/repository';
import { TEXT_FUNCTIONS } from './functions/text';
import {
  Collection,
  DateValue,
  describeValue,
  Item,
  memberOf,
  NO_MATCH,
  notDictionary,
  toText,
  type Value,
  WrongKind,
} from './values';

/** `dict` is not among them, as its arguments may have any names. */
export const templateFunctions = new Map<string, TemplateFunction>(
  Object.entries({
    ...TEXT_FUNCTIONS,
    ...LIST_FUNCTIONS,
    ...LOGIC_FUNCTIONS,
    ...REPOSITORY_FUNCTIONS,
    ...OBSOLESCENCE_FUNCTIONS,
  }),
);

function symbolOf(tree: Tree | undefined): string {
  if (tree?.type !== 'symbol') throw new ParseError(`expected a symbol, got '${tree && nameOfType(tree)}'`);
  return tree.value;
}

/** The keyword that an expression is about, as `node` is in `node|short`. */
function subjectOf({ type, value, args }: Tree): string | undefined {
  if (type === 'symbol') return value;
  if (type === 'group' || (type === 'pipe' && templateFilters.has(args[1]!.value)))
    return args[0] && subjectOf(args[0]);
  return type === 'call' && templateFilters.has(args[0]!.value) && args[1] ? subjectOf(args[1]) : undefined;
}

function compileDict(args: readonly Tree[]): Evaluator {
  const entries = args.map((arg, index): [string, Evaluator] => {
    if (arg.type === 'keyvalue' && arg.args[0]!.type === 'symbol') return [arg.args[0]!.value, compile(arg.args[1])];
    if (arg.type === 'keyvalue' || args[index - 1]?.type === 'keyvalue')
      throw new ParseError('dict got an invalid argument');
    const key = subjectOf(arg);
    if (!key) throw new ParseError('dict key cannot be inferred');
    return [key, compile(arg)];
  });
  const repeated = entries.findIndex(([key], index) =>
    entries.some(([other], otherIndex) => other === key && otherIndex !== index),
  );
  if (repeated >= 0) {
    const [key] = entries[repeated]!;
    throw new ParseError(
      args[repeated]!.type === 'keyvalue'
        ? `dict got multiple values for keyword argument '${key}'`
        : `duplicated dict key '${key}' inferred`,
    );
  }
  return (scope) => bareDict(entries.map(([key, evaluate]) => [key, evaluate(scope)]));
}

function inParameterOrder(name: string, args: readonly Tree[], parameters: readonly string[]): (Tree | undefined)[] {
  const named = nameArguments(name, args, parameters);
  return parameters.map((parameter) => named[parameter]);
}

function compileFunction(name: string, known: TemplateFunction, args: readonly Tree[]): Evaluator {
  const trees = known.parameters ? inParameterOrder(name, args, known.parameters) : args;
  const compiled = trees.map((tree) => tree && { tree, evaluate: compile(tree) });
  const mistake = arityMistake(name, known, compiled);
  return (scope) => {
    // `hg` accepts a wrong number of arguments in a branch that is never taken.
    if (mistake) throw new ParseError(mistake);
    return known.run(new Call(name, scope, compiled));
  };
}

function compileFilter(name: string, filter: Filter, args: readonly Tree[]): Evaluator {
  if (args.length !== 1) throw new ParseError(`filter ${name} expects one argument`);
  const operand = compile(args[0]);
  return (scope) => {
    try {
      return filter.apply(operand(scope), scope.ui);
    } catch (error) {
      if (!(error instanceof WrongKind)) throw error;
      const subject = subjectOf(args[0]!);
      const hint = subject
        ? `template filter '${name}' is not compatible with keyword '${subject}'`
        : `incompatible use of template filter '${name}'`;
      throw new ParseError(error.message, undefined, hint);
    }
  };
}

function compileCall(name: string, args: readonly Tree[]): Evaluator {
  if (name === 'dict') return compileDict(args);
  const known = templateFunctions.get(name);
  if (known) return compileFunction(name, known, args);
  const filter = templateFilters.get(name);
  if (filter) return compileFilter(name, filter, args);
  throw new ParseError(`unknown function '${name}'`);
}

function unsupportedHint(source: Tree, operation: string): string | undefined {
  const subject = subjectOf(source);
  return subject && `keyword '${subject}' does not support ${operation} operation`;
}

/** What `%` goes through. */
function itemsToMap(value: Value, source: Tree): readonly Item[] {
  if (value === NO_MATCH) return [];
  if (value instanceof Item) return [value];
  if (value instanceof DateValue) return [new Item(value, { fields: partsOfDate(value) })];
  if (value instanceof Collection && value.options.kind !== 'texts') return value.items;
  const problem =
    value instanceof Collection
      ? 'list of strings is not mappable'
      : `${describeValue(value)} is not iterable of mappings`;
  throw new ParseError(problem, undefined, unsupportedHint(source, 'map'));
}

const partsOfDate = ({ time, offset }: DateValue): Record<string, number> => ({ unixtime: time, tzoffset: offset });

function compileMap(source: Tree, body: Tree): Evaluator {
  if (!/^(template|string|symbol)$/.test(body.type)) throw new ParseError('expected template specifier');
  const list = compile(source);
  const each: Evaluator = body.type === 'symbol' ? (scope) => scope.library.render(body.value, scope) : compile(body);
  return (scope) => {
    if (body.type === 'symbol') scope.library.prepare(body.value);
    const texts = itemsToMap(list(scope), source).map(({ mapping }, index) =>
      toText(each(scope.with({ ...mapping, fields: { index, ...mapping.fields } }))),
    );
    return new Collection(() => texts.map((text) => new Item(text, {})), { kind: 'texts', show: () => texts.join('') });
  };
}

function compileMember(source: Tree, name: string): Evaluator {
  const owner = compile(source);
  return (scope): Value => {
    const value = owner(scope);
    if (value instanceof Item && value !== NO_MATCH) return scope.with(value.mapping).lookUp(name) ?? '';
    if (value instanceof Collection && value.options.keys) return memberOf(value, name);
    if (value instanceof DateValue) return partsOfDate(value)[name] ?? null;
    throw notDictionary(value, unsupportedHint(source, 'member'));
  };
}

/** `{1}` and `{1|upper}` have a name and not a number, so that they can refer to a group of `search()`. */
function withLeadingName(tree: Tree): Tree {
  if (tree.type === 'integer') return { ...tree, type: 'symbol' };
  if (!['pipe', 'map', 'member'].includes(tree.type)) return tree;
  return { ...tree, args: tree.args.with(0, withLeadingName(tree.args[0]!)) };
}

export function compile(tree: Tree | undefined): Evaluator {
  if (!tree) throw new ParseError('missing argument');
  const { type, value, args } = tree;
  const [first, second] = args;
  switch (type) {
    case 'string':
      return () => value;
    case 'integer':
      return () => fromBigInt(BigInt(value));
    case 'symbol':
      return (scope) => {
        const found = scope.lookUp(value);
        return found === undefined ? '' : found;
      };
    case 'template': {
      const parts = args.map((part) => compile(withLeadingName(part)));
      return (scope) => parts.reduce((text, part) => text + toText(part(scope)), '');
    }
    case 'group':
      return compile(first);
    case 'call':
      return compileCall(symbolOf(first), listItems(second));
    case 'pipe':
      return compileCall(symbolOf(second), [first!]);
    case 'map':
      return compileMap(first!, second!);
    case 'member':
      return compileMember(first!, symbolOf(second));
    case 'negate': {
      const operand = compile(first);
      return (scope) => arithmetic('-', 0, operand(scope), 'negation needs an integer argument');
    }
    case 'keyvalue':
      throw new ParseError("can't use a key-value pair in this context");
    case 'list':
      throw new ParseError("can't use a list in this context", undefined, 'check place of comma and parens');
    default: {
      const left = compile(first);
      const right = compile(second);
      return (scope) => arithmetic(type, left(scope), right(scope));
    }
  }
}
