/** The hook `python:hgext.acl.hook`. `[acl.allow]` and `[acl.deny]` name files; with `.branches` or `.bookmarks`, those. */
import { range } from '../../foundation/base/collections';
import { FileError, HgError } from '../../foundation/base/errors';
import { percentDecode } from '../../foundation/base/strings';
import { asNode, type ByteString } from '../../foundation/base/types';
import type { Config } from '../../foundation/config/config';
import { readHgrc } from '../../foundation/config/hgrc';
import { localPathOf } from '../../foundation/config/paths';
import { parseList } from '../../foundation/config/settings/definition';
import type { Repository } from '../../repository/repository';
import type { Behaviour } from '../framework/extension';
import { accountOf } from './account';
import { rootedMatcher } from './patterns';
import { extensionSetting } from './settings';

function isAmong(config: Config, user: ByteString, people: ByteString): boolean {
  const has = (name: ByteString) => {
    if (name[0] !== '@') return name === user;
    const members = config.get('acl.groups', name.slice(1));
    if (!members) throw new HgError('ABORT', `group '${name.slice(1)}' is undefined`);
    return parseList(members).includes(user);
  };
  return people === '*' || parseList(people).some((name) => (name[0] === '!' ? !has(name.slice(1)) : has(name)));
}

/** For each kind of thing that rules protect: how its sections' names end, and its word in a refusal. */
const KINDS = {
  file: { suffix: '', word: '' },
  branch: { suffix: '.branches', word: 'branch ' },
  bookmark: { suffix: '.bookmarks', word: 'bookmark ' },
};

type Kind = keyof typeof KINDS;

function requireAccess(repo: Repository, user: ByteString, kind: Kind, name: ByteString, changeset: ByteString): void {
  const { config } = repo.ui;
  const { suffix, word } = KINDS[kind];
  const isListedIn = (section: string) => {
    const keys = config.items(section).flatMap(([key, people]) => (isAmong(config, user, people) ? [key] : []));
    return kind === 'file' ? rootedMatcher(repo, keys).matches(name) : keys.includes('*') || keys.includes(name);
  };
  const refuse = (verdict: string) =>
    new HgError('ABORT', `acl: user "${user}" ${verdict} on ${word}"${name}" (changeset "${changeset}")`);
  if (isListedIn(`acl.deny${suffix}`)) throw refuse('denied');
  // Without an allow section everyone is allowed, and with an empty one nobody is.
  const allowing = `acl.allow${suffix}`;
  if (config.sectionNames().includes(allowing) && !isListedIn(allowing)) throw refuse('not allowed');
}

function readExtraRules({ ui: { config, host } }: Repository): void {
  const name = extensionSetting(config, 'acl.config');
  if (!name) return;
  const path = localPathOf(name, host);
  if (!host.vfs.stat(path)) throw new FileError('ENOENT', name);
  readHgrc(config, host.vfs, host.env, path);
}

function check(repo: Repository, type: string, args: Record<string, ByteString>): void {
  const { config } = repo.ui;
  if (!/^(pretxnchangegroup|pretxncommit|prepushkey)$/.test(type))
    throw new HgError(
      'ABORT',
      `config error - hook type "${type}" cannot stop incoming changesets, commits, nor bookmarks`,
    );
  if (type === 'pretxnchangegroup' && !extensionSetting(config, 'acl.sources').includes(args.source ?? '')) return;
  readExtraRules(repo);
  const user = percentDecode(/^remote:https?:[^:]*:(.+)/.exec(args.url ?? '')?.[1] ?? '') || accountOf(repo.ui);

  if (type === 'prepushkey') {
    if (args.namespace === 'bookmarks') requireAccess(repo, user, 'bookmark', args.key!, args.new!);
    return;
  }
  for (const rev of range(repo.changelog.rev(asNode(args.node!)), repo.length)) {
    const { branch, changedFiles, shortName } = repo.unfiltered.context(rev);
    requireAccess(repo, user, 'branch', branch, shortName);
    for (const path of changedFiles) requireAccess(repo, user, 'file', path, shortName);
  }
}

export default {
  attach: (repo) => ({ namedHooks: { 'python:hgext.acl.hook': (type, args) => check(repo, type, args) } }),
} satisfies Behaviour;
