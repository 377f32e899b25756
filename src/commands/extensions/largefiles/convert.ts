/** Rewrites a history with large files, or without them. */
import { type Bytes, toBytes, toByteString } from '../../../foundation/base/bytes';
import { HgError } from '../../../foundation/base/errors';
import { firstLine } from '../../../foundation/base/strings';
import {
  asNode,
  type ByteString,
  type NodeId,
  NULL_NODE,
  NULL_REV,
  type RepoPath,
  type Rev,
} from '../../../foundation/base/types';
import { localPathOf } from '../../../foundation/config/paths';
import type { Ui } from '../../../foundation/ui/ui';
import { Folder } from '../../../foundation/vfs/folder';
import { Changeset } from '../../../repository/changesets/context';
import { createChangeset, type NewChangeset, type NewFile } from '../../../repository/changesets/create-changeset';
import { configFiles, readLayout } from '../../../repository/layout';
import { DRAFT, phaseOf, PUBLIC } from '../../../repository/names/phases';
import { openRepository, uiForPeer } from '../../../repository/open-repository';
import type { Repository } from '../../../repository/repository';
import { createRepositoryFiles, requirementsFor } from '../../../repository/store/format';
import { changing } from '../../../repository/transactions/locks';
import { transact } from '../../../repository/transactions/transaction';
import { defineCommand, flag, text } from '../../framework/command';
import { rootedMatcher } from '../patterns';
import { extensionSetting } from '../settings';
import { copyBookmarks, withNewReferences } from './converted-names';
import { fetchAll } from './exchange';
import { fileOf, FOLDER, hashIn, isStandIn } from './stand-ins';
import { contentOf, storeContent } from './store';
import { leastSize } from './tracking';

/** What becomes of each file. */
interface Conversion {
  /** The files that differ from any of these are committed anew. */
  basesOf(source: Changeset): Changeset[];
  pathOf(source: Changeset, path: RepoPath): RepoPath;
  dataOf(source: Changeset, path: RepoPath): Bytes;
  /** Runs before a changeset is converted, and returns what is to differ from the original. */
  begin?(source: Changeset): Partial<NewChangeset>;
  /** Runs once a changeset is converted to `node`. */
  record?(source: Changeset, node: NodeId): void;
  finish?(): Promise<void>;
}

/** A file's first version decides, and a copy is what its source is. */
function toLarge(target: Repository, isLarge: (path: RepoPath, size: number) => boolean): Conversion {
  const decided = new Map<RepoPath, boolean>();
  const pathOf = (source: Changeset, path: RepoPath): RepoPath => {
    if (!decided.has(path) && source.has(path)) {
      const file = source.file(path);
      const isCopyOfLarge = !!decided.get(file.copiedFrom() ?? '');
      const isLink = source.flags(path) === 'l';
      if (isLink && isCopyOfLarge) throw new HgError('ABORT', `renamed/copied largefile ${path} becomes symlink`);
      decided.set(
        path,
        !isLink && !/^\.hg(tags|ignore|sigs)$/.test(path) && (isCopyOfLarge || isLarge(path, file.size)),
      );
    }
    return decided.get(path) ? FOLDER + path : path;
  };
  return {
    basesOf: ({ parents }) => parents,
    pathOf,
    dataOf(source, path) {
      const data = source.file(path).data();
      if (!decided.get(path)) return data;
      if (source.flags(path) === 'l') throw new HgError('ABORT', `largefile ${path} becomes symlink`);
      return toBytes(`${storeContent(target, data)}\n`);
    },
  };
}

function toOrdinary(repo: Repository, target: Repository): Conversion {
  fetchAll(repo);
  repo.ui.status('scanning source...\nsorting...\nconverting...\n');
  const converted = new Map<NodeId, NodeId>();
  let remaining = [...repo.revs()].length;
  return {
    basesOf: ({ p1 }) => [p1],
    pathOf: (_source, path) => (isStandIn(path) ? fileOf(path) : path),
    dataOf(source, path) {
      const data = isStandIn(path) ? contentOf(repo, hashIn(source, fileOf(path))) : source.file(path).data();
      if (!data) throw new HgError('ABORT', `missing largefile for '${path}' in ${source.node}`);
      return data;
    },
    begin({ rev, node, description, extra, parents, changedFiles }) {
      repo.ui.status(`${--remaining} ${firstLine(description)}\n`);
      repo.ui.note(`source: ${node}\n`);
      const keepsHash =
        !changedFiles.some(isStandIn) && parents.every((one) => (converted.get(one.node) ?? NULL_NODE) === one.node);
      // A changeset with a new hash has not been published.
      const phase = Math.max(keepsHash ? PUBLIC : DRAFT, phaseOf(repo, rev));
      return { ...withNewReferences(repo, description, extra, converted), phase };
    },
    finish: () => copyBookmarks(repo, target, converted),
    record({ node: old }, node) {
      converted.set(old, node);
      // With these tables, `hg convert` can go on in either direction.
      target.hg.write('shamap', `${target.hg.readString('shamap')}${old} ${node}\n`);
      repo.hg.write('shamap', `${repo.hg.readString('shamap')}${node} ${old}\n`);
    },
  };
}

function withNewNodes(ui: Ui, tags: Bytes, nodeOf: (node: NodeId) => NodeId | undefined): Bytes {
  const convertLine = (line: ByteString) => {
    const [, node, name] = /^([\da-f]{40}) (.*)/.exec(line) ?? [];
    const converted = node && nodeOf(asNode(node));
    if (!converted) ui.warn(node ? `no mapping for id ${node}\n` : `skipping incorrectly formatted tag ${line}\n`);
    return converted ? `${converted} ${name}\n` : '';
  };
  return toBytes(toByteString(tags).split('\n').filter(Boolean).map(convertLine).join(''));
}

async function copyHistory(repo: Repository, target: Repository, conversion: Conversion): Promise<void> {
  const revs = new Map<NodeId, Rev>([[NULL_NODE, NULL_REV]]);
  const nodeOf = (node: NodeId) => (revs.has(node) ? target.node(revs.get(node)!) : undefined);
  for (const rev of repo.revs()) {
    const source = new Changeset(repo, rev);
    const { p1, p2, user, date, description, extra } = source;
    const changed = new Set([
      ...source.changedFiles,
      ...conversion.basesOf(source).flatMap((base) => base.manifest.changesTo(source.manifest).map(({ path }) => path)),
    ]);
    // Where a file changes its kind, the one that stays must have the name.
    const ordered = [...changed].sort((left, right) => Number(source.has(left)) - Number(source.has(right)));
    const origins = new Map(ordered.map((path) => [conversion.pathOf(source, path), path]));
    const read = (name: RepoPath): NewFile | undefined => {
      const path = origins.get(name)!;
      if (!source.has(path)) return undefined;
      const data = conversion.dataOf(source, path);
      const copied = source.changedFiles.includes(path) ? source.file(path).copiedFrom() : undefined;
      return {
        data: path === '.hgtags' ? withNewNodes(repo.ui, data, nodeOf) : data,
        flags: source.flags(path),
        copiedFrom: copied && conversion.pathOf(p1, copied),
      };
    };
    const parents = [revs.get(p1.node)!, revs.get(p2.node)!] as const;
    const change = {
      parents,
      paths: [...origins.keys()],
      read,
      user,
      date,
      description,
      extra,
      ...conversion.begin?.(source),
    };
    revs.set(
      source.node,
      await transact(target, 'commit', (transaction) => createChangeset(target, transaction, change)),
    );
    conversion.record?.(source, nodeOf(source.node)!);
  }
  await conversion.finish?.();
}

function openAt(ui: Ui, path: ByteString, name: ByteString): Promise<Repository> {
  const layout = readLayout(ui.host.vfs, path, name);
  return openRepository(uiForPeer(ui, configFiles(layout)), layout);
}

export default defineCommand({
  usage: 'SOURCE DEST [FILE]...',
  summary: 'copy a repository, and turn files into largefiles or back',
  help: 'A file becomes a largefile if it matches a pattern, or if its first version reaches the size. The hashes change.',
  repository: 'none',
  argumentCount: [2, Infinity],
  options: {
    size: text('s', 'MB', 'files of this size and more become largefiles'),
    toNormal: flag('', 'turn largefiles into ordinary files'),
  },
  async run({ ui, args: [from, to, ...patterns], options }) {
    const { host, config } = ui;
    if (!options.toNormal && !options.size && !config.section('largefiles').has('minsize'))
      throw new HgError('ABORT', 'minimum size for largefiles must be specified');
    const least = options.toNormal ? Infinity : leastSize(ui, options.size, true);
    const repo = await openAt(ui, localPathOf(from!, host), from!);
    const root = new Folder(host.vfs, localPathOf(to!, host));
    ui.status(`initializing destination ${to}\n`);
    if (root.has('.hg')) throw new HgError('ABORT', `repository ${to} already exists`);
    const made = root.has('') ? '.hg' : '';
    createRepositoryFiles(root.folder('.hg'), requirementsFor(config));
    try {
      const target = await openAt(ui, root.path, to!);
      const chosen = rootedMatcher(
        repo,
        patterns.length ? patterns : [...extensionSetting(config, 'largefiles.patterns')],
      );
      const isLarge = (path: RepoPath, size: number) => size >= least || chosen.matches(path);
      await changing(target, () =>
        copyHistory(repo, target, options.toNormal ? toOrdinary(repo, target) : toLarge(target, isLarge)),
      );
    } catch (error) {
      root.remove(made);
      throw error;
    }
  },
});
