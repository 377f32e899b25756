import { ascending } from '../../../foundation/base/collections';
import type { Rev } from '../../../foundation/base/types';
import { hidePassword } from '../../../foundation/config/paths';
import { bookmarkNodes, compareBookmarks } from '../../../operations/exchange/bookmarks';
import { discover, outgoingRevs, showNoChanges } from '../../../operations/exchange/discovery';
import { eachPushPlace, headsToSend } from '../../../operations/exchange/peers/locations';
import { openPeer } from '../../../operations/exchange/peers/open-peer';
import { defineCommand } from '../../framework/command';
import { checkComparingOptions, COMPARING_OPTIONS, showBookmarkDifference, showDifference } from './comparing';

export default defineCommand({
  usage: '[-M] [-p] [-n] [-f] [-r REV]... [DEST]...',
  summary: 'show what a push would send',
  help: 'Exits with 1 if there is nothing.',
  options: COMPARING_OPTIONS,
  async run({ ui, repo, args, options }) {
    checkComparingOptions(options);
    const revs = new Set<Rev>();
    for (const place of eachPushPlace(ui, args)) {
      if (options.bookmarks)
        return showBookmarkDifference(repo, await openPeer(ui, place.location, repo), place, (remote) =>
          compareBookmarks(repo, bookmarkNodes(repo), remote).filter(
            ({ relation }) => relation !== 'same' && relation !== 'behind',
          ),
        );
      ui.status(`comparing with ${hidePassword(place.location)}\n`);
      const named = await headsToSend(repo, place, options);
      const heads = named?.length ? named : undefined;
      const peer = await openPeer(ui, place.location, repo);
      const outgoing = outgoingRevs(repo, (await discover(repo, peer, options.force, undefined, heads)).common, heads);
      if (!outgoing.revs.length) showNoChanges(repo, outgoing.secretCount);
      for (const rev of outgoing.revs) revs.add(rev);
    }
    if (!revs.size) return 1;
    return showDifference(repo, [...revs].sort(ascending), options);
  },
});
