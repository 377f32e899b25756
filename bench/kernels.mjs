// Each kernel, warm in Chromium, beside the native code that hg uses for the same work. The inputs are the
// repository's.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { deflateSync } from 'node:zlib';
import { mostEditedFiles } from './history.mjs';
import { native, Sides } from './race.mjs';

/** Prints the seconds that each piece of work takes. */
const NATIVE = `
import hashlib, json, timeit, zlib
from mercurial.cext import bdiff, mpatch, parsers
from mercurial.dirstateutils import v2
read = lambda name: open(name, 'rb').read()
old, new, packed, small, index, left, right, tree = map(read, 'old new packed small index left right tree'.split())
delta = bdiff.bdiff(old, new)
root = read('root')
def nodemap():
    parsers.parse_index2(index, False)[0].partialmatch(b'abcdef')
manifests = parsers.lazymanifest(20, left), parsers.lazymanifest(20, right)
work = {
    'SHA-1, one text': lambda: hashlib.sha1(new).digest(),
    'Delta and SHA-1, 16 texts': lambda: [hashlib.sha1(mpatch.patches(old, [delta])).digest() for _ in range(16)],
    'Delta': lambda: mpatch.patches(old, [delta]),
    'Inflate a file': lambda: zlib.decompress(packed),
    'Inflate a changeset': lambda: zlib.decompress(small),
    'Line diff': lambda: bdiff.blocks(old, new),
    'Index and nodemap': nodemap,
    'Manifest comparison': lambda: manifests[0].diff(manifests[1]),
    'dirstate-v2': lambda: v2.parse_dirstate({}, {}, tree, root),
}
print(json.dumps({name: min(timeit.repeat(run, number=50, repeat=5)) / 50 for name, run in work.items()}))
`;

async function timeKernels() {
  const get = async (name) => new Uint8Array(await (await fetch(`/files/inputs/${name}`)).arrayBuffer());
  const { exports: kernels } = (await WebAssembly.instantiate(await get('kernels.wasm'))).instance;
  const words = () => new Int32Array(kernels.memory.buffer);
  const put = (bytes) => {
    const pointer = kernels.allocate(bytes.length + 128);
    new Uint8Array(kernels.memory.buffer).set(bytes, pointer);
    return [pointer, bytes.length];
  };
  const result = () => new Uint8Array(kernels.memory.buffer, kernels.resultPointer(), kernels.resultLength()).slice();
  const names = ['old', 'new', 'packed', 'small', 'index', 'left', 'right', 'tree'];
  const [old, next, packed, small, index, left, right, tree] = (await Promise.all(names.map(get))).map(put);
  const root = new DataView((await get('root')).buffer);
  kernels.makeDelta(...old, ...next);
  const delta = put(result());
  const [jobs] = put(new Uint8Array(16 * 84));
  const [chunks] = put(new Uint8Array(32 * 12));
  const rebuild = (count, isChecked) => () => {
    for (let job = 0; job < count; job++) {
      words().set([-1, 2, isChecked], jobs / 4 + job * 21);
      words().set([...old, 1, ...delta, 1], chunks / 4 + job * 6);
    }
    kernels.applyDeltaBatch(jobs, count, chunks);
    for (let job = 0; job < count; job++) kernels.release(words()[jobs / 4 + job * 21 + 4] - 40);
  };
  const nodemap = () => {
    kernels.parseIndex(...index, 1, false, true);
    const map = kernels.nodemapCreate(0, 0);
    kernels.nodemapAdd(map, kernels.resultPointer() + 36, 56, kernels.resultLength() / 56, 0);
    kernels.nodemapFree(map);
  };
  kernels.decodeChunk(...small);
  const changesetLength = kernels.resultLength();
  const work = {
    'SHA-1, one text': [next[1], () => kernels.sha1(...next, jobs)],
    'Delta and SHA-1, 16 texts': [16 * next[1], rebuild(16, 1)],
    Delta: [next[1], rebuild(1, 0)],
    'Inflate a file': [next[1], () => kernels.decodeChunk(...packed)],
    'Inflate a changeset': [changesetLength, () => kernels.decodeChunk(...small)],
    'Line diff': [next[1], () => kernels.matchLines(...old, ...next)],
    'Index and nodemap': [index[1], nodemap],
    'Manifest comparison': [right[1], () => kernels.compareManifests(...left, ...right)],
    'dirstate-v2': [tree[1], () => kernels.parseDirstateV2(...tree, root.getUint32(0), root.getUint32(4))],
  };
  const results = {};
  for (const [name, [bytes, run]] of Object.entries(work)) {
    let seconds = Infinity;
    for (let round = 0; round < 5; round++) {
      let count = 0;
      const started = performance.now();
      for (; performance.now() - started < 100; count += 10) for (let step = 0; step < 10; step++) run();
      seconds = Math.min(seconds, (performance.now() - started) / 1000 / count);
    }
    results[name] = { bytes, seconds };
  }
  return results;
}

function writeInputs(folder, repo) {
  const hg = (...args) => native(args, repo).stdout;
  const [file] = mostEditedFiles(new Sides(undefined, repo), 1);
  const [next, old] = hg('log', '-l', '2', '-T', '{rev} ', file)
    .toString()
    .split(' ', 2)
    .map((rev) => hg('cat', '-r', rev, file));
  const settings = ['--config', 'format.use-dirstate-v2=yes', '--config', 'storage.dirstate-v2.slow-path=allow'];
  hg('clone', '--pull', ...settings, '.', `${folder}/working`);
  const docket = fs.readFileSync(`${folder}/working/.hg/dirstate`);
  const last = Number(hg('tip', '-T', '{rev}'));
  const manifestOf = (rev) =>
    hg('debugdata', '-m', hg('log', '-r', String(rev), '-T', '{manifest % "{node}"}').toString());
  const inputs = {
    old,
    new: next,
    packed: deflateSync(next),
    small: deflateSync(hg('debugdata', '-c', String(last))),
    index: fs.readFileSync(`${repo}/.hg/store/00changelog.i`),
    left: manifestOf(last - 1),
    right: manifestOf(last),
    tree: fs.readFileSync(`${folder}/working/.hg/dirstate.${docket.subarray(125).toString()}`),
    root: docket.subarray(76, 120),
    'kernels.wasm': fs.readFileSync('build/kernels.wasm'),
  };
  for (const [name, data] of Object.entries(inputs)) fs.writeFileSync(`${folder}/${name}`, data);
}

export async function kernels({ browser, scratch }) {
  const folder = `${scratch}/inputs`;
  writeInputs(folder, `${scratch}/repo`);
  const python = native(['debuginstall', '-T', '{pythonexe}']).stdout.toString();
  const theirs = JSON.parse(execFileSync(python, ['-c', NATIVE], { cwd: folder }));
  const ours = await browser.inFreshTab('/files/blank.html', (page) => page.evaluate(timeKernels));
  const rows = Object.entries(ours).map(([name, { bytes, seconds }]) => [
    name,
    { 'hg (MB/s)': Math.round(bytes / theirs[name] / 1e6), 'hgwasm (MB/s)': Math.round(bytes / seconds / 1e6) },
  ]);
  console.table(Object.fromEntries(rows));
}
