import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bytesOf, fromBase64, textOf, withBitFlipped } from '../../../tests/support/bytes.js';
import { ByteCollector } from '../../foundation/base/reused-buffer';
import { makeDelta } from '../../foundation/kernel/texts';
import { Folder } from '../../foundation/vfs/folder';
import { OverlayVfs } from '../../foundation/vfs/overlay-vfs';
import { BASE, DeltaReceiver, NODE, P1, P2 } from './delta-receiver';
import { copySourceIn, fileText } from './filelog';
import { HashQueue } from './hash-queue';
import { Journal } from './journal';
import { readStoredTrie } from './nodemap-docket';
import { Revlog } from './revlog';
import { addRevision, split, truncateRevlog, updatePersistentNodemap } from './revlog-writer';
import { StoreFiles } from './store-files';

// The index file that hg wrote, with zlib, for these two texts.
const FIRST = Array.from({ length: 40 }, (_, at) => `${at + 1}\n`).join('');
const SECOND = FIRST.replace('\n7\n', '\nseven\n');
const NODES = ['3ce9236e15b88c070d8c128373119a22b2d46e31', '2dd17a6c23f253dd484466361d6221d92c3fa1e8'];
const INDEX_FILE = fromBase64(`
  AAMAAQAAAAAAAABFAAAAbwAAAAAAAAAA//////////886SNuFbiMBw2MEoNzEZoistRuMQAAAAAAAAAAAAAAAHicDczBAcAwCAOx/02DbULC/ou1
  GkDChOYwXB6LCgkZBTU6aNBFDy0uLGwc3PjgwRc/vKSIyF+GNDlkyCWPLF18Y8oP1QAAAAAARQAAAAAAEgAAAHMAAAAAAAAAAQAAAAD/////LdF6
  bCPyU91IRGY2HWIh2Sw/oegAAAAAAAAAAAAAAAAAAAAMAAAADgAAAAZzZXZlbgo=
`);

const MODERN = ['revlogv1', 'generaldelta', 'sparserevlog'];
const anyFormat = fc.constantFrom(MODERN, ['revlogv1'], []);
const anyText = fc.array(fc.nat(3), { maxLength: 3 }).map((lines) => FIRST + lines.join('\n'));
const anyHistory = fc.array(fc.record({ text: anyText, parent: fc.nat() }), { minLength: 1 });

function newStore(requirements = MODERN) {
  const folder = new Folder(new OverlayVfs(), '/.hg');
  const files = new StoreFiles(folder, new Set(requirements));
  return { folder, journal: new Journal(files, folder), open: (options) => new Revlog(files, 'a', options) };
}

function openFile(bytes, options) {
  const { folder, open } = newStore();
  folder.write('a.i', bytes);
  return open(options);
}

const add = (revlog, journal, text, p1) =>
  addRevision(revlog, journal, { text: bytesOf(text), p1, p2: -1, link: revlog.length });
const revsOf = (revlog) => Array.from({ length: revlog.length }, (_, rev) => rev);
const contentOf = (revlog) =>
  revsOf(revlog).map((rev) => [revlog.index.node(rev), revlog.parents(rev), textOf(revlog.read(rev))]);

/** Each text's parent is any earlier revision, or none. Returns the text of each revision. */
function addHistory(revlog, journal, history) {
  const texts = [];
  for (const { text, parent } of history) texts[add(revlog, journal, text, (parent % (revlog.length + 1)) - 1)] = text;
  return texts;
}

function deltaOf(revlog, rev) {
  const nodes = new Uint8Array(100);
  const parent = revlog.index.p1(rev);
  for (const [field, of] of [
    [NODE, rev],
    [P1, parent],
    [P2, -1],
    [BASE, parent],
  ])
    revlog.index.copyNode(of, nodes, field);
  return { nodes, flags: 0, data: makeDelta(revlog.read(parent), revlog.read(rev)) };
}

async function receive({ journal, open }, deltas) {
  const queue = new HashQueue();
  const receiver = new DeltaReceiver(open(), journal, queue, new ByteCollector());
  for (const delta of deltas) receiver.add(delta);
  await queue.drain();
  receiver.publish();
}

test("hg's revlog is read", () => {
  const revlog = openFile(INDEX_FILE);
  expect(contentOf(revlog)).toEqual([
    [NODES[0], [], FIRST],
    [NODES[1], [0], SECOND],
  ]);
  expect([revlog.deltaBase(0), revlog.deltaBase(1), revlog.findPrefix('2dd')]).toEqual([undefined, 0, 1]);
});

test('the same texts give the same bytes as in hg', () => {
  const { folder, journal, open } = newStore();
  const revlog = open();
  add(revlog, journal, SECOND, add(revlog, journal, FIRST, -1));
  expect(folder.read('a.i')).toEqual(INDEX_FILE);
});

test('an unknown header and a cut-off index are refused, and a tolerant reader keeps the whole entries', () => {
  expect(() => openFile(withBitFlipped(INDEX_FILE, 30))).toThrow('unknown version (3)');
  expect(() => openFile(withBitFlipped(INDEX_FILE, 13))).toThrow('unknown flags (0x07)');
  expect(() => openFile(INDEX_FILE.subarray(0, 150))).toThrow('index a is corrupted');
  expect(openFile(INDEX_FILE.subarray(0, 150), { toleratesDamage: true })).toMatchObject({
    length: 1,
    isCutShort: true,
  });
});

test('a damaged chunk fails its hash', () => {
  expect(() => openFile(withBitFlipped(INDEX_FILE, INDEX_FILE.length * 8 - 9)).read(1)).toThrow(
    'integrity check failed on a:1',
  );
});

test('any history is read back in every format, inline or not, and after it is cut', () => {
  const check = (format, history, splits, cut) => {
    const { journal, open } = newStore(format);
    const revlog = open();
    const texts = addHistory(revlog, journal, history);
    if (splits && revlog.isInline) split(revlog, journal);
    const storedTexts = () => contentOf(open()).map(([, , text]) => text);
    expect(storedTexts()).toEqual(texts);
    truncateRevlog(open(), journal, cut);
    expect(storedTexts()).toEqual(texts.slice(0, cut));
  };
  fc.assert(fc.property(anyFormat, anyHistory, fc.boolean(), fc.nat(5), check), { numRuns: 20 });
});

test('revisions that arrive as deltas, in two pulls, give the same history', async () => {
  const check = async (format, history, firstPull) => {
    const source = newStore();
    const revlog = source.open();
    addHistory(revlog, source.journal, history);
    const deltas = revsOf(revlog).map((rev) => deltaOf(revlog, rev));
    const target = newStore(format);
    await receive(target, deltas.slice(0, firstPull));
    await receive(target, deltas);
    expect(contentOf(target.open())).toEqual(contentOf(revlog));
  };
  await fc.assert(fc.asyncProperty(anyFormat, anyHistory, fc.nat(5), check), { numRuns: 20 });
});

test('a delta that does not match its node is refused', async () => {
  const delta = deltaOf(openFile(INDEX_FILE), 0);
  delta.data[20] ^= 1;
  await expect(receive(newStore(), [delta])).rejects.toThrow('integrity check failed on a:3ce9236e15b8');
});

test('a persistent nodemap replaces the one before, and is not trusted for another history', () => {
  const { folder, journal, open } = newStore([...MODERN, 'persistent-nodemap']);
  const revlog = open();
  add(revlog, journal, FIRST, -1);
  split(revlog, journal);
  updatePersistentNodemap(revlog);
  add(revlog, journal, SECOND, 0);
  updatePersistentNodemap(revlog);
  expect([...folder.walk()].filter(([name]) => name.endsWith('.nd'))).toHaveLength(1);
  expect(readStoredTrie(folder, 'a', revlog.index).count).toBe(2);
  expect(open().findRev(NODES[1])).toBe(1);
  truncateRevlog(open(), journal, 1);
  add(open(), journal, 'other', 0);
  expect(readStoredTrie(folder, 'a', open().index)).toBeUndefined();
});

test("a copy's source is recorded as hg records it, and content that looks like metadata is escaped", () => {
  const source = { path: 'a', node: NODES[1] };
  const text = fileText(bytesOf('1\n'), source);
  expect(textOf(text)).toBe(`\x01\ncopy: a\ncopyrev: ${NODES[1]}\n\x01\n1\n`);
  expect(copySourceIn(text)).toEqual(source);
  expect(copySourceIn(fileText(text))).toBeUndefined();
});
