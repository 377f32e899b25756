/** Which files are kept outside the revlogs. The rules know only a file's path and size. */
import { decodeUserFile } from '../../../foundation/base/encoding';
import { HgError, ParseError } from '../../../foundation/base/errors';
import type { ByteString, RepoPath } from '../../../foundation/base/types';
import { Config } from '../../../foundation/config/config';
import { parseHgrc } from '../../../foundation/config/hgrc';
import { parseFileset } from '../../../languages/fileset/parser';
import { parseSizeRange } from '../../../languages/fileset/predicates';
import { listItems, textOf } from '../../../languages/syntax/calls';
import type { Tree } from '../../../languages/syntax/parser';
import type { Repository } from '../../../repository/repository';
import { extensionSetting } from '../settings';

const RULES_FILE = '.hglfs';

export type Test = (path: RepoPath, size: number) => boolean;

function compilePattern(pattern: ByteString): Test {
  if (/^\*\*[^*{}[\]?/\\]*$/.test(pattern)) return (path) => path.endsWith(pattern.slice('**'.length));
  if (!pattern.startsWith('path:'))
    throw new ParseError(`unsupported file pattern: ${pattern}`, undefined, 'paths must be prefixed with "path:"');
  const folder = pattern.slice('path:'.length);
  return (path) => `${path}/`.startsWith(`${folder}/`);
}

function compileCall({ args: [callee, list] }: Tree): Test {
  const name = callee!.value;
  if (name === 'all' || name === 'none') return () => name === 'all';
  if (name !== 'size') throw new ParseError(`unknown identifier: ${name}`);
  const [least, most] = parseSizeRange(textOf(listItems(list)[0], 'size requires an expression').trim());
  return (_path, size) => size >= least && size <= most;
}

function compile(tree: Tree): Test {
  const { type, args } = tree;
  if (type === 'symbol' || type === 'string') return compilePattern(tree.value);
  if (type === 'kind') return compilePattern(`${args[0]!.value}:${args[1]!.value}`);
  if (type === 'call') return compileCall(tree);
  if (type === 'list' || type === 'negate') throw new ParseError(`can't use a ${type} in this context`);
  const tests = args.map(compile);
  const [first, second] = tests;
  if (type === 'not') return (...file) => !first!(...file);
  if (type === 'minus') return (...file) => first!(...file) && !second!(...file);
  return (...file) => (type === 'or' ? tests.some((test) => test(...file)) : tests.every((test) => test(...file)));
}

const compileText = (text: ByteString) => compile(parseFileset(text));

function compileRulesFile(text: ByteString): Test {
  const file = new Config();
  try {
    parseHgrc(file, text, RULES_FILE, (path) => {
      throw new ParseError(`%include ${path}`);
    });
    const rules = file.items('track').map(([pattern, rule]) => [compileText(pattern), compileText(rule)] as const);
    return (...one) => !!rules.find(([applies]) => applies(...one))?.[1](...one);
  } catch (error) {
    throw error instanceof ParseError ? new HgError('ABORT', `parse error in ${RULES_FILE}: ${error.message}`) : error;
  }
}

/** The first pattern of `.hglfs` that a file matches decides. Without that file, `lfs.track` and `lfs.threshold` do. */
export function readRules({ ui, root }: Repository): Test {
  if (root.has(RULES_FILE)) return compileRulesFile(decodeUserFile(root.read(RULES_FILE)!));
  const threshold = extensionSetting(ui.config, 'lfs.threshold') || Infinity;
  const isTracked = compileText(extensionSetting(ui.config, 'lfs.track') ?? 'none()');
  return (path, size) => size > threshold || isTracked(path, size);
}
