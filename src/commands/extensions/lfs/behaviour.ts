/** A flagged file revision holds a Git LFS pointer in place of its content. */
import type { Bytes } from '../../../foundation/base/bytes';
import { range } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import { asNode, type RepoPath, type Rev } from '../../../foundation/base/types';
import { queryRevs } from '../../../languages/revset/query';
import { namesList } from '../../../languages/template/lists';
import { ofChangeset } from '../../../languages/template/scope';
import { dictOf, toText } from '../../../languages/template/values';
import type { Peer } from '../../../operations/exchange/peers/peer';
import type { AddOn } from '../../../repository/add-ons';
import { Changeset, type Context } from '../../../repository/changesets/context';
import { tagsOf } from '../../../repository/names/tags';
import type { Repository } from '../../../repository/repository';
import { fileText } from '../../../repository/store/filelog';
import { STORED_ELSEWHERE } from '../../../repository/store/revlog';
import { defineCommand, flag, list } from '../../framework/command';
import type { Behaviour } from '../../framework/extension';
import { addRequirement, requireLocalTarget } from '../blob-stores';
import { extensionSetting } from '../settings';
import { objectsOf, readObject, remoteFolderOf, sendObject, writeObject } from './objects';
import { formatPointer, parsePointer, pointerFields } from './pointer';
import { readRules, type Test } from './rules';
import { findFault, verifying } from './verify';

const REQUIREMENT_HOOK = 'python:hgext.lfs.checkrequireslfs';

/** Those of the files that a changeset touches. A removed file has its parent's. */
function pointersOf(context: Context, withRemoved = false): Map<RepoPath, Bytes> {
  const { repo, parents } = context;
  const pointers = new Map<RepoPath, Bytes>();
  for (const path of context instanceof Changeset ? context.changedFiles : []) {
    const holder = [context as Changeset, ...(withRemoved ? parents : [])].find((one) => one.has(path));
    if (!holder) continue;
    const filelog = repo.store.filelog(path);
    const rev = filelog.rev(holder.file(path).node);
    if (filelog.index.flags(rev) & STORED_ELSEWHERE) pointers.set(path, filelog.read(rev));
  }
  return pointers;
}

/** Without `lfs.url`, content goes to the repository that is pushed to. The address `null://` takes none. */
function upload(repo: Repository, revs: Iterable<Rev>, peer?: Pick<Peer, 'readable'>): void {
  const oids = [...revs].flatMap((rev) =>
    [...pointersOf(repo.context(rev)).values()].flatMap((one) => parsePointer(one).oid ?? []),
  );
  const url = extensionSetting(repo.ui.config, 'lfs.url');
  if (!oids.length || url?.startsWith('null:')) return;
  if (!url && !peer) throw new HgError('ABORT', 'lfs.url needs to be configured');
  const target = remoteFolderOf(repo) ?? objectsOf(requireLocalTarget(url ? {} : peer!, 'lfs').layout);
  for (const oid of new Set(oids)) sendObject(repo, oid, target);
}

function attach(repo: Repository): AddOn {
  const { ui, layout } = repo;
  let isWanted: Test = () => false;
  if (!layout.requirements.has('lfs'))
    for (const type of ['commit', 'pretxnchangegroup']) ui.config.set('hooks', `${type}.lfs`, REQUIREMENT_HOOK, 'lfs');
  repo.keepContentOutside({
    resolve(pointer) {
      const { oid, source } = parsePointer(pointer);
      const data = oid ? readObject(repo, oid) : undefined;
      return { text: fileText(data ?? pointer, source), isPresent: !!data };
    },
    pointerTo(path, data, source) {
      if (!isWanted(path, data.length)) return undefined;
      addRequirement(layout, 'lfs');
      return formatPointer(writeObject(repo, data), data, source);
    },
  });
  return {
    beforeChangeset() {
      isWanted = readRules(repo);
    },
    // As in `hg`, a clone has read its tags, and so has the content of `.hgtags`.
    afterCheckout: () => void tagsOf(repo),
    beforePush(peer) {
      if (!layout.requirements.has('lfs') || !peer.lacks?.('lfs')) return;
      const hint = 'enable the lfs extension on the server';
      throw new HgError('ABORT', 'required features are not supported in the destination: lfs', hint);
    },
    beforeSending(peer, revs) {
      upload(repo, revs, peer);
      if (peer.readable && revs.some((rev) => pointersOf(repo.context(rev)).size))
        addRequirement(peer.readable.layout, 'lfs');
    },
    findFault: (filelog, rev) => findFault(repo, filelog, rev),
    changegroupVersion(wanted) {
      if (!layout.requirements.has('lfs')) return wanted;
      if (wanted === '01') throw new HgError('ABORT', 'repository does not support bundle version 01');
      // Only version 03 has the flags that mark a pointer.
      return '03';
    },
    namedHooks: {
      [REQUIREMENT_HOOK](_type, { node }) {
        const first = repo.unfiltered.findRev(asNode(node!))!;
        if (range(first, repo.length).some((rev) => pointersOf(repo.unfiltered.context(rev)).size))
          addRequirement(layout, 'lfs');
      },
    },
  };
}

export default {
  attach,
  wrappers: { verify: verifying },
  optionsFor: (name) => (name === 'verify' ? { noLfs: flag('', 'pass over lfs content that is missing') } : undefined),
  templateKeywords: {
    lfs_files: ofChangeset('The changed files that lfs keeps, with lfsoid and lfspointer.', (context, scope) => {
      const pointers = pointersOf(context, true);
      return namesList(scope, [...pointers.keys()], { name: 'lfs_file' }, (file) => {
        if (!context.has(toText(file))) return { file, lfsoid: null, lfspointer: dictOf([]) };
        const pointer = pointers.get(toText(file))!;
        const lfsoid = parsePointer(pointer).oid ?? null;
        return { file, lfsoid, lfspointer: dictOf(pointerFields(pointer)) };
      });
    }),
  },
} satisfies Behaviour;

export const debuglfsupload = defineCommand({
  usage: '[-r REV]...',
  summary: 'send the lfs content of some changesets to lfs.url',
  help: 'A push does this by itself.',
  argumentCount: [0, 0],
  changes: true,
  options: { rev: list('r', 'REV', 'the changesets') },
  run: ({ repo, options }) => upload(repo, options.rev.length ? queryRevs(repo, options.rev) : []),
});
