/** Which changesets are mailed. */
import { hasCode, HgError } from '../../../foundation/base/errors';
import { type ByteString, type Rev, shortNode } from '../../../foundation/base/types';
import { hidePassword } from '../../../foundation/config/paths';
import { Ui } from '../../../foundation/ui/ui';
import { bookmarkRevset } from '../../../languages/revset/bookmark-revset';
import { queryRevs } from '../../../languages/revset/query';
import { discover, outgoingRevs } from '../../../operations/exchange/discovery';
import { type PeerAddress, pullPlaces, pushPlaces } from '../../../operations/exchange/peers/locations';
import { openPeer } from '../../../operations/exchange/peers/open-peer';
import { bookmarksOf } from '../../../repository/names/bookmarks';
import { Repository } from '../../../repository/repository';
import { atMostOne } from '../../framework/command';
import type { Options } from './options';

export function checkSelection(args: ByteString[], options: Options): void {
  const { outgoing, bundle, rev, bookmark } = options;
  if (!args.length && !rev.length && !outgoing && !bundle && !bookmark)
    throw new HgError('ABORT', 'specify at least one changeset with -B, -r or -o');
  if (outgoing && bundle)
    throw new HgError('ABORT', '--outgoing mode always on with --bundle; do not re-specify --outgoing');
  atMostOne(options, 'rev', 'bookmark');
  if ((outgoing || bundle) && args.length > 1) throw new HgError('ABORT', 'too many destinations');
  if (!outgoing && !bundle && args.length && rev.length)
    throw new HgError('ABORT', 'use only one form to specify the revision');
}

async function missingFrom(repo: Repository, destinations: ByteString[], heads: Rev[]): Promise<Rev[]> {
  const { ui } = repo;
  const [{ location }] = pushPlaces(ui, destinations) as [PeerAddress];
  ui.status(`comparing with ${hidePassword(location)}\n`);
  const quiet = Object.assign(new Ui(ui.host, ui.output, ui.config, ui.encoding), { isQuiet: true });
  const view = new Repository(quiet, repo.layout, repo.options);
  const { common } = await discover(view, await openPeer(quiet, location, view));
  const wanted = heads.filter((rev) => rev >= 0);
  const { revs } = outgoingRevs(repo, common, wanted.length ? wanted : [...queryRevs(repo, ['tip'])]);
  if (!revs.length) ui.status('no changes found\n');
  return revs;
}

/** With `--bundle`, these are the heads to bundle. */
export async function chooseRevs(repo: Repository, args: ByteString[], options: Options): Promise<Rev[]> {
  const { outgoing, bundle, bookmark } = options;
  if (bookmark && !bookmarksOf(repo).has(bookmark)) throw new HgError('ABORT', `bookmark '${bookmark}' not found`);
  const given = outgoing || bundle ? options.rev : [...args, ...options.rev];
  const revs = [...queryRevs(repo, bookmark && !given.length ? [bookmarkRevset(bookmark)] : given)];
  return outgoing ? missingFrom(repo, args, revs) : revs;
}

/** The mails tell their readers to pull from `address`, so it must have the changesets. */
export async function requirePublished(repo: Repository, revs: Rev[], address: ByteString): Promise<void> {
  const [{ location }] = pullPlaces(repo.ui, [address]) as [PeerAddress];
  const peer = await openPeer(repo.ui, location, repo).catch((error: unknown) => {
    if (hasCode(error, 'NO_REPOSITORY')) repo.ui.warn(`unable to access public repo: ${address}\n`);
    throw error;
  });
  const [, isKnown] = await peer.survey(revs.map((rev) => repo.node(rev)));
  const missing = revs.filter((_, index) => !isKnown[index]);
  if (!missing.length) return;
  const nameOf = (rev: Rev) => shortNode(repo.node(rev));
  const heads = Array.from(queryRevs(repo, [`heads(${missing.join(' + ')})`]), (rev) => `-r ${nameOf(rev)}`);
  const message =
    missing.length > 1
      ? `public "${address}" is missing ${nameOf(missing[0]!)} and ${missing.length - 1} others`
      : `public url ${address} is missing ${nameOf(missing[0]!)}`;
  throw new HgError('ABORT', message, `use 'hg push ${address} ${heads.join(' ')}'`);
}
