// A side's files as texts to compare. It reads Mercurial's formats by itself, so that a fault of the engine cannot hide.
import { gunzipSync } from 'node:zlib';
import { readChangesets } from './changesets.mjs';
import { readDirstate } from './dirstate.mjs';

const sortedLines = (text) => text.split('\n').filter(Boolean).sort().join('\n');
/** Whether a revlog has a data file of its own depends on how well it was compressed. */
const withoutDataFiles = (text) => text.replace(/^.*\.d$/gm, '');

/** These are described with their repository, or say nothing. */
const DESCRIBED_OTHERWISE =
  /(^|\/)\.hg\/(dirstate(\.\w+)?|(store\/)?(00changelog\.[id]|00manifest\.d|phaseroots|(data|dh|meta)\/.*\.d))$/;

/** For files that can say the same in several ways. The first that fits applies. */
const READERS = [
  [/\.hg\/store\/fncache$/, (text) => sortedLines(withoutDataFiles(text))],
  [/\.hg\/(store\/)?bookmarks$/, sortedLines],
  [/\.hg\/branch$/, (text) => text.replace(/^default\n$/, '')],
  // The comments of these are prose.
  [/histedit-last-edit\.txt$/, (text) => text.replace(/^#.*\n/gm, '')],
  [/(^|\/)\.?hgrc(-not-shared)?$/, (text) => text.replace(/^(#.*)?\n/gm, '').replace(/^\[.*\]\n(?=\[|$(?!\n))/gm, '')],
];

/** A bundle's deltas are its writer's choice. Real hg lists its content in a step of its own. */
const BUNDLE_HEAD = /^HG(10..|20\0{4}|20\0{3}.Compression=..|S1..)/s;

function describeContent(path, data) {
  const bundleHead = BUNDLE_HEAD.exec(data);
  if (bundleHead) return `a bundle: ${bundleHead[0]}`;
  if (/\.t?gz$/.test(path) && data.startsWith('\x1f\x8b'))
    return gunzipSync(Buffer.from(data, 'latin1')).toString('latin1');
  return READERS.find(([pattern]) => pattern.test(path))?.[1](data) ?? data;
}

/** `root` ends with a slash, unless it is the top folder. */
export function readRepository(files, root) {
  const text = (name) => files.get(`${root}.hg/${name}`)?.data ?? '';
  const read = (name) => Buffer.from(text(name), 'latin1');
  const store = files.has(`${root}.hg/store/00changelog.i`) ? 'store/' : '';
  const changesets = readChangesets(read(`${store}00changelog.i`), text(`${store}phaseroots`));
  return { changesets, ...readDirstate(read) };
}

function describeRepository(files, root) {
  const { changesets, parents, entries } = readRepository(files, root);
  const entryLines = entries.map(({ path, state, source }) => `${path}: ${state}${source ? ` from ${source}` : ''}`);
  return [
    [`changesets of ${root}`, changesets.map(({ rev, node }) => `${rev} ${node}`).join('\n')],
    [`phases of ${root}`, changesets.map(({ rev, phase }) => `${rev} ${phase}`).join('\n')],
    [`dirstate of ${root}`, [`parents ${parents.join(' ')}`, ...entryLines.sort()].join('\n')],
  ];
}

function describeFile({ path, kind, data = '' }) {
  const content = describeContent(path, data);
  // Within .hg, an empty file or folder says what a missing one does.
  const isUnsaid = /(^|\/)\.hg\//.test(path) && !content && !/\/patches[^/]*\/(?!\.hg\/)./.test(path);
  return isUnsaid || DESCRIBED_OTHERWISE.test(path) ? [] : [[`file ${path}`, `${kind}\n${content}`]];
}

/** Returns `{ files, aspects }`: the listed files by their paths, and the texts by what they describe. */
export function describeState(listed) {
  const files = new Map(listed.map((file) => [file.path, file]));
  const roots = listed.filter(({ path }) => /(^|\/)\.hg$/.test(path)).map(({ path }) => path.slice(0, -'.hg'.length));
  const aspects = new Map([
    ...roots.flatMap((root) => describeRepository(files, root)),
    ...listed.flatMap(describeFile),
  ]);
  return { files, aspects };
}
