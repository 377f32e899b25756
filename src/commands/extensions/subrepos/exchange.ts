/** Finds a subrepository's source, and clones, pulls and pushes it. */
import { HgError } from '../../../foundation/base/errors';
import { type ByteString, NULL_NODE, NULL_REV, WORKING_REV } from '../../../foundation/base/types';
import { hasScheme, hidePassword, localPathOf } from '../../../foundation/config/paths';
import { sha1 } from '../../../foundation/kernel/hashes';
import { confirm } from '../../../foundation/ui/prompt';
import { clone } from '../../../operations/exchange/clone';
import { openPeer } from '../../../operations/exchange/peers/open-peer';
import { bookmarksOfPeer } from '../../../operations/exchange/peers/peer';
import { pull } from '../../../operations/exchange/pull';
import { push } from '../../../operations/exchange/push';
import { prepareAddOns, type PushFacts } from '../../../repository/add-ons';
import { bookmarksFolder } from '../../../repository/names/bookmarks';
import type { Repository } from '../../../repository/repository';
import { createShare } from '../share-files';
import { addressOf, findSource, sourceOf, writePaths } from './sources';
import { type Subrepo, subreposOf } from './subrepo';

const hostOf = (address = '') => /^[\w+-]+:\/\/(?:[^/]*@)?([^/]+)/.exec(address)?.[1];

/** `.hgsub` may name any address, so the user is asked before a host that they did not choose is contacted. */
export async function approvedSource(subrepo: Subrepo, isPush = false): Promise<ByteString> {
  const { parent, name } = subrepo;
  const { ui } = parent;
  const source = sourceOf(subrepo, isPush);
  const host = source.startsWith('file:') ? undefined : hostOf(source);
  // The repository's own hgrc may have come with it, so only the user's settings count.
  const setting = ui.config.section('subrepos').get('allowed-hosts');
  const allowed = setting?.source.includes('/.hg/') ? [] : ui.config.value('subrepos.allowed-hosts');
  if (!host || host === hostOf(addressOf(parent, isPush)) || allowed.includes(host)) return source;
  if (await confirm(ui, `subrepository ${name} is at ${hidePassword(source)}; contact ${host} (yn)?`, false))
    return source;
  throw new HgError('SECURITY', `${host} was not contacted`, `allow it with --config subrepos.allowed-hosts=${host}`);
}

/** A cache file with a digest of the repository as it was last exchanged with `source`. A push skips an unchanged one. */
function exchangeNote(repo: Repository, source: ByteString): [file: ByteString, content: ByteString] {
  const { store } = repo.layout;
  const address = hasScheme(source) ? source : localPathOf(source, repo.ui.host);
  const state = [
    bookmarksFolder(repo).readString('bookmarks'),
    store.readString('phaseroots'),
    repo.node(repo.length - 1),
    repo.length,
  ];
  return [`cache/storehash/${sha1(address).slice(0, 12)}`, `hgwasm 1 ${sha1(state.join())}\n`];
}

function noteExchange(repo: Repository, source: ByteString): void {
  repo.hg.write(...exchangeNote(repo, source));
}

function isInStep(repo: Repository, source: ByteString): boolean {
  const [file, content] = exchangeNote(repo, source);
  return repo.hg.readString(file) === content;
}

async function create(subrepo: Subrepo, source: ByteString): Promise<void> {
  const { parent, path, name } = subrepo;
  const { ui, layout } = parent;
  const root = parent.root.folder(path);
  const shares = layout.source !== layout.hg && !hasScheme(source);
  ui.status(`${shares ? 'sharing' : 'cloning'} subrepo ${name} from ${hidePassword(source)}\n`);
  // Only a repository without changesets is ever replaced.
  root.remove('.hg');
  subrepo.reopen();
  const peer = await openPeer(ui, source);
  const shared = shares ? peer.readable : undefined;
  if (shared) createShare(shared, root, { defaultPath: source });
  else
    await clone(ui, peer, root, { origin: hasScheme(source) ? source : localPathOf(source, ui.host), mayCopy: true });
  writePaths(subrepo, root.folder('.hg'));
}

/** Makes sure that the pinned changeset is here. */
export async function fetchPinned(subrepo: Subrepo): Promise<void> {
  const isNew = !subrepo.repo.length && !subrepo.repo.hg.has('sharedpath');
  const { parent, name, pin } = subrepo;
  if (subrepo.pinned) {
    const source = isNew && findSource(subrepo, false);
    if (source && parent.layout.source !== parent.layout.hg) {
      await create(subrepo, source);
      noteExchange(subrepo.repo, source);
    }
    return prepareAddOns(subrepo.repo);
  }
  const source = await approvedSource(subrepo);
  const wasInStep = !subrepo.repo.length || isInStep(subrepo.repo, source);
  if (!subrepo.repo.length) await create(subrepo, source);
  else {
    parent.ui.status(`pulling subrepo ${name} from ${hidePassword(source)}\n`);
    const peer = await openPeer(subrepo.repo.ui, source);
    await pull(subrepo.repo, peer, { remoteBookmarks: await bookmarksOfPeer(peer) });
  }
  await prepareAddOns(subrepo.repo);
  if (wasInStep) noteExchange(subrepo.repo, source);
  if (!subrepo.pinned) throw new HgError('UNKNOWN_REVISION', `unknown revision '${pin.revision || NULL_NODE}'`);
}

async function pushSubrepo(subrepo: Subrepo, options: PushFacts): Promise<void> {
  const { repo, name, parent } = subrepo;
  const { isForced, allowsNewBranch } = options;
  await pushSubrepos(repo, options);
  const shown = hidePassword(sourceOf(subrepo, true));
  if (!isForced && isInStep(repo, sourceOf(subrepo, true)))
    return parent.ui.status(`no changes made to subrepo ${name} since last push to ${shown}\n`);
  const source = await approvedSource(subrepo, true);
  parent.ui.status(`pushing subrepo ${name} to ${shown}\n`);
  await push(repo, await openPeer(repo.ui, source), { isForced, allowsNewBranch, bookmarks: [], variables: {} });
  noteExchange(repo, source);
}

/** Runs before the parent's own push, so that the other side never has a pin without its changeset. */
export async function pushSubrepos(parent: Repository, options: PushFacts): Promise<void> {
  const checkedOut = parent.context(parent.parents(WORKING_REV)[0] ?? NULL_REV);
  const existing = subreposOf(checkedOut).filter(({ exists }) => exists);
  for (const subrepo of existing) await subrepo.blame(() => pushSubrepo(subrepo, options));
}
