import { ascending } from '../../../foundation/base/collections';
import type { Rev } from '../../../foundation/base/types';
import { hidePassword } from '../../../foundation/config/paths';
import { bookmarkNodes, compareBookmarks } from '../../../operations/exchange/bookmarks';
import { discover, outgoingRevs, showNoChanges } from '../../../operations/exchange/discovery';
import { headsToSend, pushPlaces } from '../../../operations/exchange/peers/locations';
import { openPeer } from '../../../operations/exchange/peers/open-peer';
import { bookmarksOfPeer } from '../../../operations/exchange/peers/peer';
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
    for (const place of pushPlaces(ui, args)) {
      ui.status(`comparing with ${hidePassword(place.location)}\n`);
      const peer = await openPeer(ui, place.location, repo);
      if (options.bookmarks) {
        const pairs = compareBookmarks(repo, bookmarkNodes(repo), await bookmarksOfPeer(peer));
        return showBookmarkDifference(
          repo,
          pairs.filter(({ relation }) => relation !== 'same' && relation !== 'behind'),
        );
      }
      const heads = await headsToSend(repo, place, options);
      const outgoing = outgoingRevs(repo, (await discover(repo, peer, options.force)).common, heads);
      if (!outgoing.revs.length) showNoChanges(repo, outgoing.secretCount);
      for (const rev of outgoing.revs) revs.add(rev);
    }
    if (!revs.size) return 1;
    return showDifference(repo, [...revs].sort(ascending), options);
  },
});
