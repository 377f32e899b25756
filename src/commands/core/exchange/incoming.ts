import { HgError } from '../../../foundation/base/errors';
import { type NodeId, NULL_NODE } from '../../../foundation/base/types';
import { hidePassword } from '../../../foundation/config/paths';
import { resolveGiven } from '../../../foundation/vfs/disk';
import { bookmarkNodes, compareBookmarks } from '../../../operations/exchange/bookmarks';
import { parseSpecification } from '../../../operations/exchange/bundle/specification';
import { discover, showNoChanges } from '../../../operations/exchange/discovery';
import { makeBundle } from '../../../operations/exchange/make-bundle';
import { headsToFetch, type PeerAddress, pullPlaces } from '../../../operations/exchange/peers/locations';
import { openPeer } from '../../../operations/exchange/peers/open-peer';
import { openOverlay } from '../../../operations/exchange/peers/overlay';
import { bookmarksOfPeer } from '../../../operations/exchange/peers/peer';
import { onlyIn } from '../../../repository/graph/graph';
import { Repository } from '../../../repository/repository';
import { defineCommand, text } from '../../framework/command';
import { checkComparingOptions, COMPARING_OPTIONS, showBookmarkDifference, showDifference } from './comparing';

export default defineCommand({
  usage: '[-p] [-n] [-M] [-f] [-r REV]... [--bundle FILE] [SOURCE]',
  summary: 'show what a pull would bring',
  help: 'Exits with 1 if there is nothing.',
  argumentCount: [0, 1],
  options: { ...COMPARING_OPTIONS, bundle: text('', 'FILE', 'keep the changesets in a file, to pull from later') },
  async run({ ui, repo, args, options }) {
    checkComparingOptions(options);
    const [place, other] = pullPlaces(ui, args) as [PeerAddress, PeerAddress?];
    if (other) throw new HgError('ABORT', 'incoming takes one source, but the path has several');
    const peer = await openPeer(ui, place.location, repo);
    ui.status(`comparing with ${hidePassword(place.location)}\n`);
    if (options.bookmarks) {
      const mode = place.options.get('bookmarks.mode');
      const unseen = mode === 'mirror' ? ['same'] : ['same', 'deleted', 'behind'];
      const pairs = compareBookmarks(repo, await bookmarksOfPeer(peer), bookmarkNodes(repo));
      return showBookmarkDifference(
        repo,
        pairs.filter(({ relation }) => mode !== 'ignore' && !unseen.includes(relation)),
      );
    }

    const named = await headsToFetch(peer, place, options, repo);
    const { common, remoteHeads } = await discover(repo, peer, options.force, named);
    const heads = (named ?? remoteHeads).filter((node) => repo.unfiltered.findRev(node) === undefined);
    if (!heads.length) {
      showNoChanges(repo);
      return 1;
    }

    const shared = [NULL_NODE, ...common.map((rev) => repo.node(rev))];
    const view =
      peer.readable ?? (await openOverlay(ui, repo.layout, await peer.fetch({ heads, common: shared }), peer.url));
    const revsOf = (nodes: NodeId[]) => nodes.flatMap((node) => view.unfiltered.findRev(node) ?? []);
    const revs = onlyIn(view, revsOf(heads), revsOf(shared));
    if (options.bundle)
      ui.host.vfs.write(
        resolveGiven(ui.host.vfs, ui.host.cwd, options.bundle),
        await makeBundle(view, revs, parseSpecification('none-v2', 'v2')),
      );
    // The other repository is shown with this one's settings, and without its working directory.
    const shown = new Repository(ui, view.layout, {
      ...view.options,
      showsHidden: true,
      openParents: () => [NULL_NODE, NULL_NODE],
    });
    return showDifference(shown, revs, options);
  },
});
