import { HgError } from '../../../foundation/base/errors';
import { splitOnce } from '../../../foundation/base/strings';
import { type ByteString, NULL_REV, type Rev } from '../../../foundation/base/types';
import { hidePassword } from '../../../foundation/config/paths';
import {
  committedRevs,
  eachPushPlace,
  type PeerAddress,
  specsToSend,
} from '../../../operations/exchange/peers/locations';
import { openPeer } from '../../../operations/exchange/peers/open-peer';
import { push } from '../../../operations/exchange/push';
import { headsOf } from '../../../repository/graph/graph';
import { bookmarksOf, expandBookmark } from '../../../repository/names/bookmarks';
import type { Repository } from '../../../repository/repository';
import { defineCommand, flag, list, refuseTogether } from '../../framework/command';
import { branchOption, refuseRemoteOptions, remoteOptions } from '../../framework/remote-options';

/** Without `--rev`, `--branch` or `--bookmark`, the path's `pushrev` setting chooses. Undefined means all heads. */
function chooseHeads(repo: Repository, place: PeerAddress, specs: ByteString[]): Rev[] | undefined {
  const heads = specs.length ? committedRevs(repo, specs) : undefined;
  if (heads?.length === 0)
    throw new HgError('INPUT', 'specified revisions evaluate to an empty set', 'use different revision arguments');
  const usual = heads ? undefined : place.options.get('pushrev');
  const revs = usual ? headsOf(repo, committedRevs(repo, [usual])) : heads;
  if (revs?.length === 0) throw new HgError('INPUT', 'default push revset for path evaluates to an empty set');
  if (!revs && repo.ui.config.value('commands.push.require-revs'))
    throw new HgError('INPUT', 'no revisions specified to push', 'did you mean "hg push -r ."?');
  return revs;
}

export default defineCommand({
  usage: '[-f] [-r REV]... [DEST]...',
  summary: 'send changesets to another repository',
  help: `Refuses to create a branch there, or a second head on a branch: pull and merge first, or use --new-branch or --force.
    Bookmarks that both sides have move along. The destination is the path "default-push" or "default" unless given; see
    'hg help urls'. Exits with 1 if there is nothing to send.`,
  options: {
    force: flag('f', 'allow new heads, and an unrelated destination'),
    rev: list('r', 'REV', 'only these changesets and their ancestors'),
    bookmark: list('B', 'BOOKMARK', 'create, move or delete this bookmark there'),
    allBookmarks: flag('', 'the same for every bookmark'),
    ...branchOption,
    newBranch: flag('', 'allow a new named branch'),
    pushvars: list('', 'KEY=VALUE', "a variable for the destination's hooks"),
    publish: flag('', 'make the changesets public'),
    ...remoteOptions,
  },
  async run({ ui, repo, args, options }) {
    refuseRemoteOptions(options);
    refuseTogether(options, 'allBookmarks', ['bookmark', 'rev']);
    const bookmarks = options.allBookmarks
      ? [...bookmarksOf(repo).keys()]
      : options.bookmark.map((name) => expandBookmark(repo, name));
    const rev = [...options.rev, ...bookmarks.map((name) => repo.node(bookmarksOf(repo).get(name) ?? NULL_REV))];
    const codes: number[] = [];
    for (const place of eachPushPlace(ui, args)) {
      ui.status(`pushing to ${hidePassword(place.location)}\n`);
      const specs = await specsToSend(repo, place, { ...options, rev });
      const peer = await openPeer(ui, place.location, repo);
      const heads = chooseHeads(repo, place, specs);
      codes.push(
        await push(repo, peer, {
          heads,
          isForced: options.force,
          allowsNewBranch: options.newBranch,
          bookmarks,
          publishes: options.publish,
          variables: Object.fromEntries(options.pushvars.map((pair) => splitOnce(pair, '='))),
        }),
      );
      if (codes.includes(2)) return 2;
    }
    return Math.min(...codes);
  },
});
