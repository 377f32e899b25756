/** Which files are kept outside the revlogs. A rule that needs only a file's path and size reads nothing. */
import { lazy } from '../../../foundation/base/collections';
import { decodeUserFile } from '../../../foundation/base/encoding';
import { HgError, ParseError } from '../../../foundation/base/errors';
import { type ByteString, type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { Config } from '../../../foundation/config/config';
import { parseHgrc } from '../../../foundation/config/hgrc';
import { matchFiles } from '../../../languages/revset/query';
import { parseFileset } from '../../../languages/fileset/parser';
import { filesetPredicates, parseSizeRange } from '../../../languages/fileset/predicates';
import { listItems, textOf } from '../../../languages/syntax/calls';
import type { Tree } from '../../../languages/syntax/parser';
import type { Repository } from '../../../repository/repository';
import { rootedMatcher } from '../patterns';
import { extensionSetting } from '../settings';

const RULES_FILE = '.hglfs';

export type Test = (path: RepoPath, size: number) => boolean;

const quoted = (text: ByteString) => `"${text.replace(/["\\]/g, '\\$&')}"`;

/** `hg` refuses other patterns and predicates than those below. hgwasm has always taken any fileset here. */
function compileInGeneral(repo: Repository, fileset: ByteString): Test {
  const matcher = lazy(() => matchFiles(repo.context(WORKING_REV), { patterns: [`set:${fileset}`] }));
  return (path) => matcher().matches(path);
}

function compilePattern(repo: Repository, pattern: ByteString): Test {
  if (/^\*\*[^*{}[\]?/\\]*$/.test(pattern)) return (path) => path.endsWith(pattern.slice('**'.length));
  const matcher = rootedMatcher(repo, [pattern]);
  return (path) => matcher.matches(path);
}

function compileCall(repo: Repository, { args: [callee, list] }: Tree): Test {
  const name = callee!.value;
  if (name === 'all' || name === 'none') return () => name === 'all';
  if (!filesetPredicates.has(name)) throw new ParseError(`unknown identifier: ${name}`);
  const given = listItems(list).map((item) => textOf(item, `${name} requires an expression`));
  if (name !== 'size') return compileInGeneral(repo, `${name}(${given.map(quoted).join(', ')})`);
  const [least, most] = parseSizeRange(textOf(listItems(list)[0], 'size requires an expression').trim());
  return (_path, size) => size >= least && size <= most;
}

function compile(repo: Repository, tree: Tree): Test {
  const { type, args } = tree;
  if (type === 'symbol' || type === 'string') return compilePattern(repo, tree.value);
  if (type === 'kind') return compilePattern(repo, `${args[0]!.value}:${args[1]!.value}`);
  if (type === 'call') return compileCall(repo, tree);
  if (type === 'list' || type === 'negate') throw new ParseError(`can't use a ${type} in this context`);
  const tests = args.map((arg) => compile(repo, arg));
  const [first, second] = tests;
  if (type === 'not') return (...file) => !first!(...file);
  if (type === 'minus') return (...file) => first!(...file) && !second!(...file);
  return (...file) => (type === 'or' ? tests.some((test) => test(...file)) : tests.every((test) => test(...file)));
}

function compileRulesFile(repo: Repository, text: ByteString): Test {
  const file = new Config();
  const compileText = (fileset: ByteString) => compile(repo, parseFileset(fileset));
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
export function readRules(repo: Repository): Test {
  const { ui, root } = repo;
  if (root.has(RULES_FILE)) return compileRulesFile(repo, decodeUserFile(root.read(RULES_FILE)!));
  const threshold = extensionSetting(ui.config, 'lfs.threshold') || Infinity;
  const isTracked = compile(repo, parseFileset(extensionSetting(ui.config, 'lfs.track') ?? 'none()'));
  return (path, size) => size > threshold || isTracked(path, size);
}
