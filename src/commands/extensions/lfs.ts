/** A flagged file revision holds a Git LFS pointer. Its content is in `store/lfs/objects`, under its SHA-256. */
import { type Bytes, equalBytes, toBytes, toByteString } from '../../foundation/base/bytes';
import { sha256 } from '../../foundation/base/digests';
import { decodeUserFile } from '../../foundation/base/encoding';
import { HgError } from '../../foundation/base/errors';
import { splitLines, splitOnce } from '../../foundation/base/strings';
import { type ByteString, WORKING_REV } from '../../foundation/base/types';
import { Config } from '../../foundation/config/config';
import { parseHgrc } from '../../foundation/config/hgrc';
import { matchFiles } from '../../languages/revset/query';
import type { AddOn } from '../../repository/add-ons';
import type { Layout } from '../../repository/layout';
import type { Repository } from '../../repository/repository';
import { type CopySource, fileText } from '../../repository/store/filelog';
import type { Behaviour } from '../framework/extension';
import { addRequirement, copyBlobs, nearbyLayouts } from './blob-stores';
import { rootedMatcher } from './patterns';
import { extensionSetting } from './settings';

const objectsOf = ({ store }: Layout) => store.folder('lfs/objects');
const nameOf = (oid: ByteString) => `${oid.slice(0, 2)}/${oid.slice(2)}`;

function parsePointer(pointer: Bytes): { oid: ByteString; source?: CopySource } {
  const fields = new Map(
    splitLines(toByteString(pointer)).map((line) => splitOnce(line, ' ') as [ByteString, ByteString]),
  );
  const [path, node] = [fields.get('x-hg-copy'), fields.get('x-hg-copyrev')];
  return {
    oid: /^sha256:([\da-f]{64})$/.exec(fields.get('oid') ?? '')?.[1] ?? '',
    source: path && node ? { path, node } : undefined,
  };
}

/** The first pattern of `.hglfs` that a file matches decides. Without that file, `lfs.track` and `lfs.threshold` do. */
function isWanted(repo: Repository, path: ByteString, size: number): boolean {
  const { ui, root } = repo;
  const rules = new Config();
  if (root.has('.hglfs')) parseHgrc(rules, decodeUserFile(root.read('.hglfs')!), '.hglfs', () => undefined);
  const fileset = root.has('.hglfs')
    ? rules.items('track').find(([pattern]) => rootedMatcher(repo, [pattern]).matches(path))?.[1]
    : extensionSetting(ui.config, 'lfs.track');
  const threshold = root.has('.hglfs') ? undefined : extensionSetting(ui.config, 'lfs.threshold');
  if (threshold && size > threshold) return true;
  if (!fileset || /^none\(\)$/.test(fileset)) return false;
  return (
    /^all\(\)$/.test(fileset) || matchFiles(repo.context(WORKING_REV), { patterns: [`set:${fileset}`] }).matches(path)
  );
}

function attach(repo: Repository): AddOn {
  const { layout } = repo;
  /** Hashing must be awaited, so it is done before the commit's own work. */
  const prepared = new Map<ByteString, { oid: ByteString; data: Bytes }>();
  repo.keepContentOutside({
    resolve(pointer) {
      const { oid, source } = parsePointer(pointer);
      const data = oid
        ? nearbyLayouts(repo)
            .map((near) => objectsOf(near).read(nameOf(oid)))
            .find(Boolean)
        : undefined;
      return { text: fileText(data ?? pointer, source), isPresent: !!data };
    },
    pointerTo(path, data, source) {
      const known = prepared.get(path);
      if (!known || !equalBytes(known.data, data)) return undefined;
      objectsOf(layout).write(nameOf(known.oid), data);
      addRequirement(layout, 'lfs');
      const copy = source ? `x-hg-copy ${source.path}\nx-hg-copyrev ${source.node}\n` : '';
      return toBytes(
        `version https://git-lfs.github.com/spec/v1\noid sha256:${known.oid}\nsize ${data.length}\n${copy}${data.includes(0) ? '' : 'x-is-binary 0\n'}`,
      );
    },
  });
  return {
    joinCommit: ({ added, modified }) => ({
      notes: [],
      async prepare({ phase }) {
        const working = repo.context(WORKING_REV);
        for (const path of [...added, ...modified].filter(
          (one) => repo.root.has(one) && isWanted(repo, one, working.file(one).size),
        )) {
          const data = working.file(path).data();
          prepared.set(path, { data, oid: await sha256(data) });
        }
        return phase;
      },
    }),
    beforePush: (peer) => copyBlobs(repo, peer, 'lfs', objectsOf),
    changegroupVersion(wanted) {
      if (!repo.layout.requirements.has('lfs')) return wanted;
      if (wanted === '01') throw new HgError('UNSUPPORTED', 'lfs pointers need a bundle of version 2');
      // Only version 03 has the flags that mark a pointer.
      return '03';
    },
  };
}

export default { attach } satisfies Behaviour;
