/** A flagged file revision holds a Git LFS pointer. Its content is in `store/lfs/objects`, under its SHA-256. */
import { type Bytes, equalBytes } from '../../foundation/base/bytes';
import { sha256 } from '../../foundation/base/digests';
import { decodeUserFile } from '../../foundation/base/encoding';
import { HgError } from '../../foundation/base/errors';
import { type ByteString, WORKING_REV } from '../../foundation/base/types';
import { Config } from '../../foundation/config/config';
import { parseHgrc } from '../../foundation/config/hgrc';
import { matchFiles } from '../../languages/revset/query';
import type { AddOn } from '../../repository/add-ons';
import type { Layout } from '../../repository/layout';
import type { Repository } from '../../repository/repository';
import { fileText } from '../../repository/store/filelog';
import type { Behaviour } from '../framework/extension';
import { addRequirement, copyBlobs, nearbyLayouts } from './blob-stores';
import { formatPointer, parsePointer } from './lfs-pointer';
import { rootedMatcher } from './patterns';
import { extensionSetting } from './settings';

const objectsOf = ({ store }: Layout) => store.folder('lfs/objects');
const nameOf = (oid: ByteString) => `${oid.slice(0, 2)}/${oid.slice(2)}`;

const RULES_FILE = '.hglfs';

function readObject(repo: Repository, oid: ByteString): Bytes | undefined {
  return nearbyLayouts(repo)
    .map((layout) => objectsOf(layout).read(nameOf(oid)))
    .find(Boolean);
}

function isInFileset(repo: Repository, path: ByteString, fileset: ByteString | undefined): boolean {
  if (!fileset || fileset === 'none()') return false;
  if (fileset === 'all()') return true;
  return matchFiles(repo.context(WORKING_REV), { patterns: [`set:${fileset}`] }).matches(path);
}

/** The first pattern of `.hglfs` that a file matches decides. Without that file, `lfs.track` and `lfs.threshold` do. */
function isWanted(repo: Repository, path: ByteString, size: number): boolean {
  const { ui, root } = repo;
  if (root.has(RULES_FILE)) {
    const rules = new Config();
    parseHgrc(rules, decodeUserFile(root.read(RULES_FILE)!), RULES_FILE, () => undefined);
    const rule = rules.items('track').find(([pattern]) => rootedMatcher(repo, [pattern]).matches(path));
    return isInFileset(repo, path, rule?.[1]);
  }
  const threshold = extensionSetting(ui.config, 'lfs.threshold');
  if (threshold && size > threshold) return true;
  return isInFileset(repo, path, extensionSetting(ui.config, 'lfs.track'));
}

function attach(repo: Repository): AddOn {
  const { layout } = repo;
  /** By path. SHA-256 is asynchronous and writing a revision is not, so files are hashed before the commit. */
  const prepared = new Map<ByteString, { oid: ByteString; data: Bytes }>();
  repo.keepContentOutside({
    resolve(pointer) {
      const { oid, source } = parsePointer(pointer);
      const data = oid ? readObject(repo, oid) : undefined;
      return { text: fileText(data ?? pointer, source), isPresent: !!data };
    },
    pointerTo(path, data, source) {
      const known = prepared.get(path);
      if (!known || !equalBytes(known.data, data)) return undefined;
      objectsOf(layout).write(nameOf(known.oid), data);
      addRequirement(layout, 'lfs');
      return formatPointer(known.oid, data, source);
    },
  });
  return {
    joinCommit: ({ added, modified }) => ({
      notes: [],
      async prepare({ phase }) {
        const working = repo.context(WORKING_REV);
        const isLarge = (path: ByteString) => repo.root.has(path) && isWanted(repo, path, working.file(path).size);
        for (const path of [...added, ...modified].filter(isLarge)) {
          const data = working.file(path).data();
          prepared.set(path, { data, oid: await sha256(data) });
        }
        return phase;
      },
    }),
    beforePush: (peer) => copyBlobs(repo, peer, 'lfs', objectsOf),
    changegroupVersion(wanted) {
      if (!layout.requirements.has('lfs')) return wanted;
      if (wanted === '01') throw new HgError('UNSUPPORTED', 'lfs pointers need a bundle of version 2');
      // Only version 03 has the flags that mark a pointer.
      return '03';
    },
  };
}

export default { attach } satisfies Behaviour;
