import { HgError } from '../../../foundation/base/errors';
import { type NodeId, NULL_NODE } from '../../../foundation/base/types';
import { hidePassword } from '../../../foundation/config/paths';
import { resolveGiven } from '../../../foundation/vfs/disk';
import { bookmarkNodes, compareBookmarks } from '../../../operations/exchange/bookmarks';
import { parseSpecification } from '../../../operations/exchange/bundle/specification';
import { discover, showNoChanges } from '../../../operations/exchange/discovery';
import { makeBundle } from '../../../operations/exchange/make-bundle';
import { newestVersion } from '../../../operations/exchange/make-changegroup';
import { headsToFetch, type PeerAddress, pullPlaces } from '../../../operations/exchange/peers/locations';
import { openPeer } from '../../../operations/exchange/peers/open-peer';
import { fetchIntoOverlay } from '../../../operations/exchange/peers/overlay';
import type { Peer } from '../../../operations/exchange/peers/peer';
import { onlyIn } from '../../../repository/graph/graph';
import { Repository } from '../../../repository/repository';
import { atMostOne, defineCommand, text, type Values } from '../../framework/command';
import { checkComparingOptions, COMPARING_OPTIONS, showBookmarkDifference, showDifference } from './comparing';

const OPTIONS = { ...COMPARING_OPTIONS, bundle: text('', 'FILE', 'keep the changesets in a file, to pull from later') };
type Options = Values<typeof OPTIONS>;

async function showIncomingBookmarks(repo: Repository, peer: Peer, place: PeerAddress): Promise<number> {
  const mode = place.options.get('bookmarks.mode');
  const unseen = mode === 'mirror' ? ['same'] : ['same', 'deleted', 'behind'];
  return showBookmarkDifference(repo, peer, place, (remote) =>
    compareBookmarks(repo, remote, bookmarkNodes(repo)).filter(
      ({ relation }) => mode !== 'ignore' && !unseen.includes(relation),
    ),
  );
}

async function showIncoming(repo: Repository, peer: Peer, place: PeerAddress, options: Options): Promise<number> {
  const { ui } = repo;
  const { vfs, cwd } = ui.host;
  const file = options.bundle && resolveGiven(vfs, cwd, options.bundle);
  ui.status(`comparing with ${hidePassword(place.location)}\n`);
  const named = await headsToFetch(peer, place, options, repo);
  const { common, remoteHeads } = await discover(repo, peer, options.force, named);
  const heads = named ?? remoteHeads;
  if (remoteHeads.every((node) => repo.findRev(node) !== undefined)) {
    // An earlier file must not pass for this run's.
    if (file && vfs.stat(file)?.kind === 'file') vfs.remove(file);
    showNoChanges(repo);
    return 1;
  }

  const shared = [NULL_NODE, ...common.map((rev) => repo.node(rev))];
  const view = peer.readable ?? (await fetchIntoOverlay(repo, peer, { heads, common: shared }));
  const revsOf = (nodes: NodeId[]) => nodes.flatMap((node) => view.unfiltered.findRev(node) ?? []);
  const revs = onlyIn(view, revsOf(heads), revsOf(shared));
  if (file) {
    const bare = `none-v2;cg.version=${newestVersion(view)};revbranchcache=no;tagsfnodescache=no;phases=no;obsolescence=no`;
    const spec = parseSpecification(peer.lacksBundle2 ? 'none-v1' : bare, 'v2');
    const source = peer.readable && 'incoming';
    vfs.write(file, await makeBundle(view, revs, spec, { common: revsOf(shared), source }));
  }
  // The other repository is shown with this one's settings, and without its working directory.
  const shown = new Repository(ui, view.layout, {
    ...view.options,
    showsHidden: true,
    openParents: () => [NULL_NODE, NULL_NODE],
  });
  await showDifference(shown, revs, options);
  return 0;
}

export default defineCommand({
  usage: '[-p] [-n] [-M] [-f] [-r REV]... [--bundle FILE] [SOURCE]',
  summary: 'show what a pull would bring',
  help: 'Exits with 1 if there is nothing, unless --graph is given.',
  argumentCount: [0, 1],
  options: OPTIONS,
  async run({ ui, repo, args, options }) {
    checkComparingOptions(options);
    if (!options.graph) atMostOne(options, 'subrepos', 'bundle');
    const places = pullPlaces(ui, args);
    const [place] = places as [PeerAddress];
    const comparesBookmarks = options.bookmarks && !options.graph;
    if (places.length > 1 && !comparesBookmarks)
      throw new HgError('ABORT', `for now, incoming supports only a single source, ${places.length} provided`);
    const peer = await openPeer(ui, place.location, repo);
    if (comparesBookmarks) return showIncomingBookmarks(repo, peer, place);
    const exitCode = await showIncoming(repo, peer, place, options);
    return options.graph ? 0 : exitCode;
  },
});
