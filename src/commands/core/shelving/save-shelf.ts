import type { ByteString, Rev } from '../../../foundation/base/types';
import { loadBinaryPatches } from '../../../foundation/diff/binary-patch';
import { DEFAULT_CONTEXT } from '../../../foundation/diff/options';
import { openFormatter } from '../../../languages/template/formatter';
import { makeBundle } from '../../../operations/exchange/make-bundle';
import type { Context } from '../../../repository/changesets/context';
import { ancestors } from '../../../repository/graph/graph';
import { phaseOf, PUBLIC } from '../../../repository/names/phases';
import { exportOne } from '../../framework/display/exported-patch';
import { Shelves } from './shelves';

export async function exportedPatch(context: Context): Promise<ByteString> {
  const { repo } = context;
  const parts: ByteString[] = [];
  const formatter = await openFormatter(repo.ui, repo, 'export', undefined, (part) => parts.push(part));
  await loadBinaryPatches();
  exportOne(formatter, context, { context: DEFAULT_CONTEXT, git: true }, false, false);
  return parts.join('');
}

/** Writes the three files of a shelf: the changeset's node, a bundle with it, and its patch for listings. */
export async function saveShelf(context: Context, name: ByteString): Promise<void> {
  const { repo, rev, node } = context;
  const shelves = new Shelves(repo);
  const { folder } = shelves;
  // The bundle holds the draft ancestors too, so that the shelf still applies after they are rewritten.
  const isDraft = (one: Rev) => phaseOf(repo, one) !== PUBLIC;
  const drafts = { length: repo.length, parents: (one: Rev) => repo.parents(one).filter(isDraft) };
  const revs = [...ancestors(drafts, [rev])].reverse();
  const version = repo.layout.requirements.has('generaldelta') ? 'v2' : 'v1';
  folder.write(`${name}.shelve`, `node=${node}\n`);
  const spec = { version, compression: 'bzip2', options: new Map() };
  folder.write(`${name}.hg`, await makeBundle(repo, revs, spec, { source: 'shelve' }));
  repo.ui.note(`${folder.join(`${name}.patch`)}\n`);
  folder.write(`${name}.patch`, await exportedPatch(context));
  shelves.markNewest(name);
}
