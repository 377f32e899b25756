/** A server may list bundles on other hosts to start a clone from, a line of `URL KEY=VALUE...` each. */
import { type DigestName, hexDigest } from '../../foundation/base/digests';
import { attempt, HgError } from '../../foundation/base/errors';
import { compare, percentDecode, splitLines, splitOnce, words } from '../../foundation/base/strings';
import type { ByteString } from '../../foundation/base/types';
import { piecesOf } from '../../foundation/codec/byte-reader';
import { hidePassword } from '../../foundation/config/paths';
import { Repository } from '../../repository/repository';
import { isSupported } from '../../repository/store/requirements';
import { Ui } from '../../foundation/ui/ui';
import { type Bundle, readBundle } from './bundle/container';
import { parseSpecification } from './bundle/specification';
import { HttpClient } from './peers/http-client';
import type { Peer } from './peers/peer';
import { receive } from './receiver';

const DIGEST_LENGTHS = new Map([
  ['sha256', 64],
  ['sha512', 128],
]);

type Digest = [algorithm: DigestName, hex: ByteString];

interface Entry {
  url: ByteString;
  digests: Digest[];
}

/** `DIGEST` is a list of `algorithm:hex`. Undefined if it is malformed, or if none of it can be checked. */
function parseDigests(list: ByteString | undefined): Digest[] | undefined {
  if (list === undefined) return [];
  const pairs = list.split(',').map((item) => splitOnce(item, ':'));
  const known = pairs.filter(([algorithm]) => DIGEST_LENGTHS.has(algorithm)) as Digest[];
  const isWellFormed = ([algorithm, hex]: Digest) =>
    hex?.length === DIGEST_LENGTHS.get(algorithm) && /^[\da-f]+$/.test(hex);
  return known.length && known.every(isWellFormed) ? known : undefined;
}

async function download(ui: Ui, { url, digests }: Entry): Promise<Bundle> {
  const content = await new HttpClient(ui, url).download();
  for (const [algorithm, expected] of digests) {
    const found = await hexDigest(algorithm, piecesOf(content));
    if (found !== expected)
      throw new HgError(
        'SECURITY',
        `file with digest ${expected} expected, but ${found} found for ${content.size} bytes`,
      );
  }
  return readBundle(piecesOf(content), hidePassword(url));
}

function chooseBundle(ui: Ui, manifest: ByteString, wantsStream: boolean): Entry | undefined {
  const preferences = ui.config.value('ui.clonebundleprefers');
  const entries = splitLines(manifest)
    .map(words)
    .flatMap(([url, ...pairs]) => {
      const attributes = pairs.map(percentDecode);
      const valueOf = (key: string) => attributes.find((pair) => pair.startsWith(`${key}=`))?.slice(key.length + 1);
      const text = valueOf('BUNDLESPEC');
      const digests = parseDigests(valueOf('DIGEST'));
      if (!digests) return [];
      const spec = text === undefined ? undefined : attempt(() => parseSpecification(text, 'v2'), 'INPUT');
      const isStream = spec?.version === 'packed1' || !!spec?.options.has('stream');
      const needs = spec?.options.get('requirements')?.split(',') ?? [];
      if (!url || !/^https?:/.test(url) || (text && !spec) || (wantsStream && !isStream) || !needs.every(isSupported))
        return [];
      const all = [...attributes, `COMPRESSION=${spec?.compression}`, `VERSION=${spec?.version}`];
      return [{ url, digests, rank: preferences.map((wanted) => Number(!all.includes(wanted))).join('') }];
    });
  return entries.sort((left, right) => compare(left.rank, right.rank))[0];
}

export async function applyCloneBundle(repo: Repository, peer: Peer, wantsStream: boolean): Promise<void> {
  const { ui } = repo;
  const manifest = !ui.config.value('ui.clonebundles') ? '' : await peer.cloneBundles?.();
  if (!manifest) return;
  const entry = chooseBundle(ui, manifest, wantsStream);
  if (!entry)
    return ui.warn(
      'no compatible clone bundles available on server; falling back to regular clone\n(you may want to report this to the server operator)\n',
    );
  const { url } = entry;
  ui.status(`applying clone bundle from ${hidePassword(url)}\n`);
  try {
    const { parts } = await download(ui, entry);
    await receive(repo, { source: 'clonebundles', url: hidePassword(url) }, (receiver) => receiver.apply(parts));
    ui.status('finished applying clone bundle\n');
  } catch (error) {
    if (!(error instanceof HgError) || error.code === 'SECURITY') throw error;
    ui.warn(`error fetching bundle: ${error.message}\n`);
    if (!ui.config.value('ui.clonebundlefallback'))
      throw new HgError(
        'ABORT',
        'error applying bundle',
        'if this error persists, tell the operator of the server, or use --config ui.clonebundles=false',
      );
    ui.warn('falling back to normal clone\n');
  }
}
