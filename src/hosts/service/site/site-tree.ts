/** A mounted site of version 2. Its reader answers most queries, and the engine reads its files for the rest. */
import type { RemoteTree } from '../../../foundation/vfs/static/mounted-vfs';
import { EnginePieces } from './engine-pieces';
import type { SiteIndex } from './format';
import { fromJson } from './frames';
import { PieceSource } from './piece-source';
import { ReadAhead } from './read-ahead';
import { answererFor } from './reader/answers';
import { Site } from './reader/site';
import { SiteFiles } from './site-files';

export function openSiteTree(base: string, index: SiteIndex): RemoteTree {
  const source = new PieceSource(base);
  const site = new Site(index, source);
  const pieces = new EnginePieces(source);
  const readAhead = new ReadAhead(site, pieces);
  let files: SiteFiles | undefined;
  let loading: Promise<void> | undefined;
  return {
    answer: answererFor(site),
    open(name) {
      files ??= new SiteFiles(index.tables, fromJson(pieces.read(index.facts.store)), (ref) => pieces.read(ref));
      return files.open(name);
    },
    async prepare(hint = {}) {
      loading ??= pieces.loadOfflineCopy();
      await loading;
      await readAhead.fetchFor(hint);
    },
  };
}
