import { toBytes } from '../../../foundation/base/bytes';
import { HgError } from '../../../foundation/base/errors';
import { trim } from '../../../foundation/base/strings';
import { type ByteString, NULL_REV, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { exactFiles } from '../../../foundation/match/matcher';
import { commitWorkingDirectory } from '../../../operations/commit/commit';
import { branchesOf } from '../../../repository/names/branches';
import { checkNewName } from '../../../repository/names/name-writes';
import type { Repository } from '../../../repository/repository';
import { STATUS_KINDS } from '../../../repository/changesets/status';
import { globalTagHistories, tagsOf } from '../../../repository/names/tags';
import { querySingle } from '../../../languages/revset/query';
import { track } from '../../../repository/workdir/tracking';
import { runRepositoryHooks } from '../../../repository/transactions/transaction';
import { afterUnlocking } from '../../../repository/transactions/locks';
import { WorkingFiles } from '../../../repository/workdir/working-files';
import { authorOptions, dateFrom, editOption } from '../../framework/commit-options';
import { atMostOne, defineCommand, flag, text } from '../../framework/command';

function checkRemovable(repo: Repository, name: ByteString, isLocal: boolean): void {
  const type = tagsOf(repo).get(name)?.type;
  if (!type && globalTagHistories(repo).has(name)) throw new HgError('INPUT', `tag '${name}' is already removed`);
  if (!type) throw new HgError('INPUT', `tag '${name}' does not exist`);
  if ((type === 'local') !== isLocal)
    throw new HgError('INPUT', `tag '${name}' is not a ${isLocal ? 'local' : 'global'} tag`);
}

/** A tag that moves repeats its old place first, which is how other heads learn that it was superseded. */
function withTags(
  repo: Repository,
  before: ByteString,
  names: ByteString[],
  rev: Rev,
  encode: (name: ByteString) => ByteString,
): ByteString {
  const lines = names.flatMap((name) => {
    const known = tagsOf(repo).get(name)?.rev ?? (globalTagHistories(repo).has(encode(name)) ? NULL_REV : undefined);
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

export default defineCommand({
  usage: '[-f] [-l] [-m TEXT] [-d DATE] [-u USER] [-r REV] NAME...',
  summary: 'give a changeset a lasting name',
  help: 'Tags are kept in the file .hgtags, so this makes a commit. A local tag stays in this repository, and makes none.',
  changes: true,
  argumentCount: [1, Infinity],
  options: {
    force: flag('f', 'move an existing tag'),
    local: flag('l', 'make a local tag'),
    rev: text('r', 'REV', 'the changeset to tag'),
    remove: flag('', 'remove the tags'),
    ...editOption,
    message: text('m', 'TEXT', 'the description of the commit'),
    ...authorOptions,
  },
  async run({ ui, repo, args, options }) {
    atMostOne(options, 'remove', 'rev');
    const names = args.map((name) => trim(name));
    if (new Set(names).size < names.length) throw new HgError('INPUT', 'tag names must be unique');
    for (const name of names) {
      checkNewName(name);
      if (!name) throw new HgError('INPUT', 'tag names cannot consist entirely of whitespace');
      if (options.remove) checkRemovable(repo, name, !!options.local);
      else if (!options.force && tagsOf(repo).has(name))
        throw new HgError('INPUT', `tag '${name}' already exists (use -f to force)`);
    }
    if (!options.local) checkCommittable(repo, options.force);
    const target = options.remove ? repo.context(NULL_REV) : querySingle(repo, options.rev);
    if (target.isWorking) throw new HgError('INPUT', 'cannot tag working directory');
    if (target.rev === NULL_REV && !options.remove) throw new HgError('INPUT', 'cannot tag null revision');
    const working = repo.context(WORKING_REV);
    const status = working.statusSince(working.p1, exactFiles(['.hgtags']), { unknown: true, ignored: true });
    if (!options.local && STATUS_KINDS.some((kind) => status[kind].length))
      throw new HgError('ABORT', 'working copy of .hgtags is changed', 'please commit .hgtags manually');

    for (const tag of names) {
      const hookArguments = { node: target.node, tag, local: Number(!!options.local) };
      await runRepositoryHooks(repo, 'pretag', hookArguments);
      if (branchesOf(repo).has(tag)) ui.warn(`warning: tag ${tag} conflicts with existing branch name\n`);
    }
    if (options.local)
      repo.hg.write(
        'localtags',
        withTags(repo, repo.hg.readString('localtags'), names, target.rev, (name) => name),
      );
    else {
      const date = dateFrom(ui, options.date);
      const content = withTags(repo, repo.root.readString('.hgtags'), names, target.rev, (name) =>
        ui.encoding.fromLocal(name),
      );
      new WorkingFiles(repo).write('.hgtags', toBytes(content), working.flags('.hgtags') === 'x' ? 'x' : '');
      track(repo, '.hgtags');
      const message =
        options.message ||
        (options.remove
          ? `Removed tag ${names.join(', ')}`
          : `Added tag ${names.join(', ')} for changeset ${target.shortName}`);
      const edit = options.edit ? `tag.${options.remove ? 'remove' : 'add'}` : undefined;
      await commitWorkingDirectory(repo, { message, edit, user: options.user, date, matcher: exactFiles(['.hgtags']) });
    }
    for (const tag of names)
      afterUnlocking(repo, () =>
        runRepositoryHooks(repo, 'tag', { node: target.node, tag, local: Number(!!options.local) }),
      );
  },
});
