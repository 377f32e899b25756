/** The hook `python:hgext.acl.hook`, with the rules of `[acl.allow]`, `[acl.deny]` and their kin for branches and bookmarks. */
import { range } from '../../foundation/base/collections';
import { HgError } from '../../foundation/base/errors';
import { percentDecode } from '../../foundation/base/strings';
import type { ByteString } from '../../foundation/base/types';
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

function check(repo: Repository, type: string, args: Record<string, ByteString>): void {
  const { config, host } = repo.ui;
  if (!/^(pretxnchangegroup|pretxncommit|prepushkey)$/.test(type))
    throw new HgError(
      'ABORT',
      `config error - hook type "${type}" cannot stop incoming changesets, commits, nor bookmarks`,
    );
  if (type === 'pretxnchangegroup' && !extensionSetting(config, 'acl.sources').includes(args.source ?? '')) return;
  const rules = extensionSetting(config, 'acl.config');
  if (rules) readHgrc(config, host.vfs, host.env, localPathOf(rules, host));
  const user = percentDecode(/^remote:https?:[^:]*:(.+)/.exec(args.url ?? '')?.[1] ?? '') || accountOf(repo.ui);

  const judge = (kind: '' | 'branch' | 'bookmark', subject: ByteString, changeset: ByteString) => {
    const covers = (verb: string) => {
      const section = `acl.${verb}${{ '': '', branch: '.branches', bookmark: '.bookmarks' }[kind]}`;
      const keys = config.items(section).flatMap(([key, people]) => (isAmong(config, user, people) ? [key] : []));
      if (!config.sectionNames().includes(section)) return undefined;
      return kind ? keys.includes('*') || keys.includes(subject) : rootedMatcher(repo, keys).matches(subject);
    };
    const verdict = covers('deny') ? 'denied' : covers('allow') === false ? 'not allowed' : undefined;
    if (verdict)
      throw new HgError(
        'ABORT',
        `acl: user "${user}" ${verdict} on ${kind && `${kind} `}"${subject}" (changeset "${changeset}")`,
      );
  };
  if (type === 'prepushkey')
    return args.namespace === 'bookmarks' ? judge('bookmark', args.key!, args.new!) : undefined;
  for (const rev of range(repo.changelog.rev(args.node!), repo.length)) {
    const { branch, changedFiles, shortName } = repo.unfiltered.context(rev);
    judge('branch', branch, shortName);
    for (const path of changedFiles) judge('', path, shortName);
  }
}

export default {
  attach: (repo) => ({ namedHooks: { 'python:hgext.acl.hook': (type, args) => check(repo, type, args) } }),
} satisfies Behaviour;
