import { Ui } from '../../../foundation/ui/ui';
import { bookmarkNodes, compareBookmarks, type Relation } from '../../../operations/exchange/bookmarks';
import { discover, outgoingRevs } from '../../../operations/exchange/discovery';
import { headsToFetch, headsToSend, onlyPlace, pushPlaces } from '../../../operations/exchange/peers/locations';
import { openPeer } from '../../../operations/exchange/peers/open-peer';
import { bookmarksOfPeer, hasBookmarks } from '../../../operations/exchange/peers/peer';
import { openRepository } from '../../../repository/open-repository';
import type { Repository } from '../../../repository/repository';

/** The last line of `summary --remote`. */
export async function showRemoteSummary(repo: Repository): Promise<void> {
  const { ui } = repo;
  const quiet = await openRepository(
    Object.assign(new Ui(ui.host, ui.output, ui.config, ui.encoding), { isQuiet: true }),
    repo.layout,
  );
  const source = onlyPlace(ui, 'summary');
  const from = await openPeer(ui, source.location, repo);
  const pushName = ui.config.value('paths.*', 'default-push') ? 'default-push' : 'default';
  onlyPlace(ui, 'summary', pushName);
  const destination = pushPlaces(ui, [])[0]!;
  const to = await openPeer(ui, destination.location, repo);
  const incoming = (await headsToFetch(from, source, { rev: [] }, repo)) ?? (await from.survey([]))[0];
  const { revs } = outgoingRevs(
    repo,
    (await discover(quiet, to)).common,
    await headsToSend(repo, destination, { rev: [] }),
  );
  const pairs = (await hasBookmarks(to)) ? compareBookmarks(repo, await bookmarksOfPeer(to), bookmarkNodes(repo)) : [];
  const counted = (count: number, what: string) => (count ? [`${count} ${what}`] : []);
  const countOf = (wanted: Relation) => pairs.filter(({ relation }) => relation === wanted).length;
  const parts = [
    ...(incoming.some((node) => repo.findRev(node) === undefined) ? ['1 or more incoming'] : []),
    ...counted(revs.length, 'outgoing'),
    ...counted(countOf('added'), 'incoming bookmarks'),
    ...counted(countOf('deleted'), 'outgoing bookmarks'),
  ];
  if (parts.length) ui.write(`remote: ${parts.join(', ')}\n`);
  else ui.status('remote: (synced)\n');
}
