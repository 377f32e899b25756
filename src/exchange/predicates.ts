/** Predicates that compare with another repository in the same file system. Importing this registers them. */
import { HgError } from '../base/errors';
import { type ByteString, WORKING_REV } from '../base/types';
import { localPathOf, namedPaths } from '../config/paths';
import { readLayout } from '../repo/layout';
import { resolveSymbol } from '../repo/names';
import { phaseOf, SECRET } from '../repo/phases';
import { Repository } from '../repo/repository';
import { expectArguments } from '../revset/call';
import { revsetPredicates } from '../revset/predicates';
import { textOf } from '../syntax/calls';

/** Without a name, the first of `defaults` that `[paths]` has. */
function openPeer(repo: Repository, name: ByteString | undefined, defaults: string[]): Repository {
  const { ui } = repo;
  const paths = namedPaths(ui.config, ui.host);
  const named = (name ? [name] : defaults).flatMap((wanted) => paths.filter((path) => path.name === wanted))[0];
  const location = (defaults.length > 1 ? named?.options.get('pushurl') : undefined) ?? named?.location ?? name;
  if (location === undefined) throw new HgError('CONFIG', 'default repository not configured!', "see 'hg help config'");
  return new Repository(ui, readLayout(ui.host.vfs, localPathOf(location, ui.host), location), repo.options);
}

revsetPredicates.set('outgoing', {
  usage: '[path]',
  summary: 'Changesets that a push would send.',
  cost: 10,
  run(call) {
    const { repo, subset } = call;
    const [path] = expectArguments(call, 0, 1, 'outgoing takes one or no arguments');
    const peer = openPeer(repo, path && textOf(path, 'outgoing requires a repository path'), [
      'default-push',
      'default',
    ]);
    return subset.filter((rev) => phaseOf(repo, rev) < SECRET && peer.findRev(repo.node(rev)) === undefined);
  },
});

revsetPredicates.set('remote', {
  usage: '[name[, path]]',
  summary: 'The changeset that a name means in another repository. The default is the current branch.',
  run(call) {
    const { repo, subset } = call;
    const [id, path] = expectArguments(call, 0, 2, 'remote takes zero, one, or two arguments');
    const name = id ? textOf(id, 'remote requires a string id') : '.';
    const peer = openPeer(repo, path && textOf(path, 'remote requires a repository path'), ['default']);
    const rev = repo.findRev(peer.node(resolveSymbol(peer, name === '.' ? repo.context(WORKING_REV).p1.branch : name)));
    return subset.among(rev === undefined ? [] : [rev]);
  },
});
