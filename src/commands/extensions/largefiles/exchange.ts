/** Moves the content of large files between repositories. */
import { HgError } from '../../../foundation/base/errors';
import { basename, normalizePath } from '../../../foundation/base/paths';
import type { ByteString, Rev } from '../../../foundation/base/types';
import { localPathOf, namedPaths } from '../../../foundation/config/paths';
import { sha1 } from '../../../foundation/kernel/hashes';
import { Ui } from '../../../foundation/ui/ui';
import { changesetsWhere, fixedSet } from '../../../languages/revset/call';
import { queryRevs } from '../../../languages/revset/query';
import { discover, outgoingRevs } from '../../../operations/exchange/discovery';
import { headsToSend, pullPlaces, pushPlaces } from '../../../operations/exchange/peers/locations';
import { openPeer } from '../../../operations/exchange/peers/open-peer';
import type { PeerFacts } from '../../../repository/add-ons';
import { configFiles, type Layout, readLayout } from '../../../repository/layout';
import { openRepository, uiForPeer } from '../../../repository/open-repository';
import type { Repository } from '../../../repository/repository';
import { changing } from '../../../repository/transactions/locks';
import { defineCommand, list } from '../../framework/command';
import type { Wrapper } from '../../framework/extension';
import { refuseRemoteOptions, remoteOptions } from '../../framework/remote-options';
import { addRequirement, copyBlob, requireLocalTarget } from '../blob-stores';
import { type LargeVersion, versionsIn, versionsNewIn } from './stand-ins';
import { centralLayoutOf, fetchMissing, find, holds, storeOf } from './store';

/** While `pull --lfrev` is evaluated, the first changeset that came. */
const firstPulled = new WeakMap<Layout, Rev>();
/** What `push --lfrev` chose. */
const chosenForUpload = new WeakMap<Layout, Rev[]>();

export const PULLED = fixedSet('In pull --lfrev, the changesets that have just come.', (call) => {
  const first = firstPulled.get(call.repo.layout);
  if (first === undefined) throw new HgError('ABORT', 'pulled() only available in --lfrev');
  return changesetsWhere(call, ({ rev }) => rev >= first);
});

const broughtBy = (repo: Repository, revs: readonly Rev[]) => revs.flatMap((rev) => versionsNewIn(repo.context(rev)));

function requireStore(peer: PeerFacts): Repository {
  if (peer.lacks?.('largefiles')) throw new HgError('ABORT', `${peer.url} does not appear to be a largefile store`);
  return requireLocalTarget(peer, 'largefiles');
}

export function upload(repo: Repository, peer: PeerFacts, revs: readonly Rev[]): void {
  const hashes = new Set(broughtBy(repo, chosenForUpload.get(repo.layout) ?? revs).map(({ hash }) => hash));
  if (!hashes.size) return;
  const { layout } = requireStore(peer);
  for (const hash of [...hashes].filter((one) => !holds(storeOf(layout), one))) {
    if (!find(repo, hash)) throw new HgError('ABORT', `largefile ${hash} missing from store (needs to be uploaded)`);
    copyBlob(storeOf(repo.layout), storeOf(layout), hash);
  }
  addRequirement(layout, 'largefiles');
}

/** Returns how many versions came, and how many could not be had. */
export function fetchFor(repo: Repository, revs: Iterable<Rev>, { announces = false } = {}) {
  const totals = { fetched: 0, failed: 0 };
  for (const rev of revs) {
    if (announces) repo.ui.note(`pulling largefiles for revision ${rev}\n`);
    const { fetched, failed } = fetchMissing(repo, versionsIn(repo.context(rev)));
    totals.fetched += fetched;
    totals.failed += failed;
  }
  return totals;
}

/** Returns whether all came. */
export function fetchAll(repo: Repository): boolean {
  const revs = [...repo.revs()].filter((rev) => versionsNewIn(repo.context(rev)).length);
  const { fetched, failed } = fetchFor(repo, revs);
  repo.ui.status(`${fetched} additional largefiles cached\n`);
  if (failed) repo.ui.status(`${failed} largefiles failed to download\n`);
  return !failed;
}

/** The versions that a push would send. */
async function findUnsent(repo: Repository, args: ByteString[], options: object): Promise<LargeVersion[]> {
  const { ui, layout } = repo;
  const quietUi = Object.assign(new Ui(ui.host, ui.output, ui.config, ui.encoding), { isQuiet: true });
  const quiet = await openRepository(quietUi, layout);
  const unsent: LargeVersion[] = [];
  for (const place of pushPlaces(ui, args)) {
    const peer = await openPeer(ui, place.location, repo);
    const heads = await headsToSend(repo, place, { rev: [], ...options });
    const { revs } = outgoingRevs(repo, (await discover(quiet, peer, true)).common, heads);
    const store = storeOf(requireStore(peer).layout);
    unsent.push(...broughtBy(repo, revs).filter(({ hash }) => !holds(store, hash)));
  }
  return unsent;
}

const distinct = (versions: LargeVersion[], key: keyof LargeVersion) => [...new Set(versions.map((one) => one[key]))];

export const EXCHANGE_WRAPPERS: Record<string, Wrapper> = {
  async clone({ ui, args: [source, destination], options }, proceed) {
    const exitCode = await proceed();
    if (!options.allLargefiles) return exitCode;
    const layout = readLayout(ui.host.vfs, localPathOf(destination ?? basename(normalizePath(source!)), ui.host));
    const repo = await openRepository(uiForPeer(ui, configFiles(layout)), layout);
    return (await changing(repo, () => fetchAll(repo))) ? exitCode : 1;
  },

  async pull({ ui, repo, options }, proceed) {
    const { length, layout } = repo!;
    const exitCode = await proceed();
    const specs = [
      ...((options.lfrev as ByteString[] | undefined) ?? []),
      ...(options.allLargefiles ? ['pulled()'] : []),
    ];
    if (!specs.length || repo!.length === length) return exitCode;
    firstPulled.set(layout, length);
    try {
      ui.status(`${fetchFor(repo!, queryRevs(repo!, specs), { announces: true }).fetched} largefiles cached\n`);
    } finally {
      firstPulled.delete(layout);
    }
    return exitCode;
  },

  push({ repo, options }, proceed) {
    const specs = options.lfrev as ByteString[] | undefined;
    if (specs?.length) chosenForUpload.set(repo!.layout, [...queryRevs(repo!, specs)]);
    return proceed();
  },

  async outgoing({ ui, repo, args, options }, proceed) {
    const exitCode = await proceed();
    if (!options.large || options.bookmarks) return exitCode;
    const unsent = await findUnsent(repo!, args, options);
    const names = distinct(unsent, 'path').map((path) => `${path}\n`);
    if (!unsent.length) ui.status('largefiles: no files to upload\n');
    else ui.status(`largefiles to upload (${distinct(unsent, 'hash').length} entities):\n${names.sort().join('')}\n`);
    return exitCode;
  },

  async summary({ ui, repo, options }, proceed) {
    const exitCode = await proceed();
    if (!options.large) return exitCode;
    const hasTarget = namedPaths(ui.config, ui.host).some(({ name }) => /^default(-push)?$/.test(name));
    const unsent = hasTarget ? await findUnsent(repo!, [], {}) : [];
    const counts = `${distinct(unsent, 'hash').length} entities for ${distinct(unsent, 'path').length} files to upload`;
    const nothing = hasTarget ? '(no files to upload)' : '(no remote repo)';
    ui.status(`largefiles: ${unsent.length ? counts : nothing}\n`);
    return exitCode;
  },
};

export const lfpull = defineCommand({
  usage: '-r REV... [SOURCE]',
  summary: 'fetch the largefiles of some changesets',
  help: 'The source is the path "default" unless given, and must be a repository here.',
  argumentCount: [0, 1],
  changes: true,
  options: { rev: list('r', 'REV', 'the changesets'), ...remoteOptions },
  run({ ui, repo, args, options }) {
    refuseRemoteOptions(options);
    if (!options.rev.length) throw new HgError('ABORT', 'no revisions specified');
    if (args.length) repo.peerLocation = pullPlaces(ui, args)[0]!.location;
    ui.status(`${fetchFor(repo, queryRevs(repo, options.rev), { announces: true }).fetched} largefiles cached\n`);
  },
});

export const debuglfput = defineCommand({
  usage: 'FILE',
  summary: "put a file into the source's store of largefiles",
  help: 'Prints its hash.',
  argumentCount: [1, 1],
  changes: true,
  options: remoteOptions,
  run({ ui, repo, args: [name], options }) {
    refuseRemoteOptions(options);
    const data = ui.host.vfs.read(localPathOf(name!, ui.host));
    const hash = sha1(data);
    storeOf(centralLayoutOf(repo)).write(hash, data);
    ui.write(`${hash}\n`);
  },
});
