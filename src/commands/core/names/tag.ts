import { toBytes } from '../../../foundation/base/bytes';
import type { HgDate } from '../../../foundation/base/date-format';
import { HgError } from '../../../foundation/base/errors';
import { trim } from '../../../foundation/base/strings';
import { type ByteString, NULL_REV, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { exactFiles } from '../../../foundation/match/matcher';
import { querySingle } from '../../../languages/revset/query';
import { commitWorkingDirectory } from '../../../operations/commit/commit';
import type { Context } from '../../../repository/changesets/context';
import { STATUS_KINDS } from '../../../repository/changesets/status';
import { branchesOf } from '../../../repository/names/branches';
import { checkNewName } from '../../../repository/names/name-writes';
import { globalTagHistories, listedTags, tagsOf } from '../../../repository/names/tags';
import type { Repository } from '../../../repository/repository';
import { afterUnlocking } from '../../../repository/transactions/locks';
import { runRepositoryHooks } from '../../../repository/transactions/transaction';
import { track } from '../../../repository/workdir/tracking';
import { WorkingFiles } from '../../../repository/workdir/working-files';
import { atMostOne, defineCommand, flag, text, type Values } from '../../framework/command';
import { authorOptions, dateFrom, editOption } from '../../framework/commit-options';

const OPTIONS = {
  force: flag('f', 'move an existing tag'),
  local: flag('l', 'make a local tag'),
  rev: text('r', 'REV', 'the changeset to tag'),
  remove: flag('', 'remove the tags'),
  ...editOption,
  message: text('m', 'TEXT', 'the description of the commit'),
  ...authorOptions,
};

type Options = Values<typeof OPTIONS>;

function checkRemovable(repo: Repository, name: ByteString, isLocal: boolean): void {
  const type = tagsOf(repo).get(name)?.type;
  if (!type && globalTagHistories(repo).has(name)) throw new HgError('INPUT', `tag '${name}' is already removed`);
  if (!type) throw new HgError('INPUT', `tag '${name}' does not exist`);
  if ((type === 'local') !== isLocal)
    throw new HgError('INPUT', `tag '${name}' is not a ${isLocal ? 'local' : 'global'} tag`);
}

/** Appends to a tags file. A tag that moves lists its old changeset first, so that it wins over other heads' files. */
function withTags(
  repo: Repository,
  before: ByteString,
  names: ByteString[],
  rev: Rev,
  encode: (name: ByteString) => ByteString,
): ByteString {
  const lines = names.flatMap((name) => {
    const tag = tagsOf(repo).get(name);
    const removed = globalTagHistories(repo).has(encode(name)) ? NULL_REV : undefined;
    // A tag without a type, such as mq's, is in no file.
    const known = tag?.type ? tag.rev : removed;
    return [...(known === undefined ? [] : [known]), rev].map((at) => `${repo.node(at)} ${encode(name)}\n`);
  });
  return before + (before && !before.endsWith('\n') ? '\n' : '') + lines.join('');
}

function checkCommittable(repo: Repository, isForced: boolean | undefined): void {
  const working = repo.context(WORKING_REV);
  if (working.parents.length > 1) throw new HgError('STATE', 'uncommitted merge');
  const heads = branchesOf(repo).get(working.branch)?.openHeads ?? [];
  if (!isForced && heads.length && !heads.includes(working.p1.rev))
    throw new HgError('INPUT', 'working directory is not at a branch head (use -f to force)');
}

function checkNames(repo: Repository, names: ByteString[], options: Options): void {
  if (new Set(names).size < names.length) throw new HgError('INPUT', 'tag names must be unique');
  for (const name of names) {
    checkNewName(name);
    if (!name) throw new HgError('INPUT', 'tag names cannot consist entirely of whitespace');
  }
  const existing = listedTags(repo);
  for (const name of names) {
    if (options.remove) checkRemovable(repo, name, !!options.local);
    else if (!options.force && existing.has(name))
      throw new HgError('INPUT', `tag '${name}' already exists (use -f to force)`);
  }
}

/** A tag is removed by moving it to the null revision. */
function chosenTarget(repo: Repository, options: Options): Context {
  if (options.remove) return repo.context(NULL_REV);
  const target = querySingle(repo, options.rev);
  if (target.isWorking) throw new HgError('INPUT', 'cannot tag working directory');
  if (target.rev === NULL_REV) throw new HgError('INPUT', 'cannot tag null revision');
  return target;
}

function isTagsFileChanged(repo: Repository): boolean {
  const working = repo.context(WORKING_REV);
  const status = working.statusSince(working.p1, exactFiles(['.hgtags']), { unknown: true, ignored: true });
  return STATUS_KINDS.some((kind) => status[kind].length);
}

function writeLocalTags({ repo, rev }: Context, names: ByteString[]): void {
  const content = withTags(repo, repo.hg.readString('localtags'), names, rev, (name) => name);
  repo.hg.write('localtags', content);
}

async function commitTags(
  { repo, rev, shortName }: Context,
  names: ByteString[],
  options: Options,
  date: HgDate | undefined,
): Promise<void> {
  const { ui } = repo;
  const content = withTags(repo, repo.root.readString('.hgtags'), names, rev, (name) => ui.encoding.fromLocal(name));
  const flags = repo.context(WORKING_REV).flags('.hgtags') === 'x' ? 'x' : '';
  new WorkingFiles(repo).write('.hgtags', toBytes(content), flags);
  track(repo, '.hgtags');
  const listed = names.join(', ');
  const usualMessage = options.remove ? `Removed tag ${listed}` : `Added tag ${listed} for changeset ${shortName}`;
  await commitWorkingDirectory(repo, {
    message: options.message || usualMessage,
    edit: options.edit ? `tag.${options.remove ? 'remove' : 'add'}` : undefined,
    user: options.user,
    date,
    matcher: exactFiles(['.hgtags']),
  });
}

export default defineCommand({
  usage: '[-f] [-l] [-m TEXT] [-d DATE] [-u USER] [-r REV] NAME...',
  summary: 'give a changeset a lasting name',
  help: 'Tags are kept in the file .hgtags, so this makes a commit. A local tag stays in this repository, and makes none.',
  changes: true,
  argumentCount: [1, Infinity],
  options: OPTIONS,
  async run({ ui, repo, args, options }) {
    atMostOne(options, 'remove', 'rev');
    const names = args.map((name) => trim(name));
    checkNames(repo, names, options);
    if (!options.local) checkCommittable(repo, options.force);
    // A wrong date must be refused before anything is written, though a local tag has none.
    const date = dateFrom(ui, options.date);
    const target = chosenTarget(repo, options);
    if (isTagsFileChanged(repo) && !options.local)
      throw new HgError('ABORT', 'working copy of .hgtags is changed', 'please commit .hgtags manually');

    const hookArguments = (tag: ByteString) => ({ node: target.node, tag, local: Number(!!options.local) });
    for (const tag of names) {
      await runRepositoryHooks(repo, 'pretag', hookArguments(tag));
      if (branchesOf(repo).has(tag)) ui.warn(`warning: tag ${tag} conflicts with existing branch name\n`);
    }
    // These come before the commit's own hooks, so they take their place in line first.
    let tagged: ByteString[] = [];
    afterUnlocking(repo, async () => {
      for (const tag of tagged) await runRepositoryHooks(repo, 'tag', hookArguments(tag));
    });
    if (options.local) writeLocalTags(target, names);
    else await commitTags(target, names, options, date);
    tagged = names;
  },
});
