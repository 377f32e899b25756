import type { ByteString } from '../../../foundation/base/types';
import type { Repository } from '../../../repository/repository';
import { loadTreesFor, treesOf } from '../../../repository/store/trees/load';
import { transact } from '../../../repository/transactions/transaction';
import { defineCommand, flag } from '../../framework/command';

/** The revlogs that the history names, without their endings. */
function revlogsOf(repo: Repository): ByteString[] {
  const paths = new Set([...repo.revs()].flatMap((rev) => repo.changelog.record(rev).files));
  const trees = treesOf(repo.store);
  const folders = new Set(trees?.subfoldersOf(''));
  for (const folder of folders) for (const below of trees!.subfoldersOf(folder)) folders.add(below);
  return [
    ...Array.from(paths, (path) => `data/${path}`),
    ...Array.from(folders, (folder) => `meta/${folder}00manifest`),
  ];
}

export default defineCommand({
  usage: '',
  summary: "write the list of the store's files anew",
  help: 'Looks for the revlog of every file that a changeset names.',
  changes: true,
  argumentCount: [0, 0],
  options: { onlyData: flag('', 'only look for the data files of the revlogs that are listed') },
  async run({ ui, repo, options }) {
    const { files } = repo.store;
    if (!files.requirements.has('fncache'))
      return ui.warn('(not rebuilding fncache because repository does not support fncache)\n');
    await loadTreesFor(repo.store);
    const listed = new Set(files.fncache);
    const candidates = options.onlyData
      ? [...listed].map((name) => name.replace(/\.i$/, '.d'))
      : revlogsOf(repo.unfiltered).flatMap((name) => [`${name}.i`, `${name}.d`]);
    const kept = options.onlyData ? listed : [];
    const found = new Set([...kept, ...candidates.filter((name) => files.sizeOf(name) !== undefined)]);
    const added = [...found].filter((name) => !listed.has(name)).sort();
    const removed = [...listed].filter((name) => !found.has(name)).sort();
    for (const name of removed) ui.write(`removing ${name}\n`);
    for (const name of added) ui.write(`adding ${name}\n`);
    if (!added.length && !removed.length) return ui.write('fncache already up to date\n');
    ui.write(`${added.length} items added, ${removed.length} removed from fncache\n`);
    return transact(repo, 'fncache', ({ journal }) => {
      files.fncache.clear();
      for (const name of found) files.fncache.add(name);
      journal.replace('', 'fncache', files.formatFncache());
    });
  },
});
