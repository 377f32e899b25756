/** A clone bundles manifest has a line for each bundle: its URL, and then percent-encoded words of `KEY=VALUE`. */
import type { DigestName } from '../../foundation/base/digests';
import { attempt } from '../../foundation/base/errors';
import { compare, percentDecode, splitLines, splitOnce, words } from '../../foundation/base/strings';
import type { ByteString } from '../../foundation/base/types';
import { isSupported } from '../../repository/store/requirements';
import { parseSpecification, type Specification } from './bundle/specification';

const DIGEST_LENGTHS = new Map([
  ['sha256', 64],
  ['sha512', 128],
]);

type Digest = [algorithm: DigestName, hex: ByteString];

export interface ListedBundle {
  url: ByteString;
  digests: Digest[];
  isStream: boolean;
  /** Each as `KEY=VALUE`, with the `COMPRESSION` and `VERSION` that `BUNDLESPEC` implies. */
  attributes: ByteString[];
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

/** Undefined if such a bundle cannot be applied. */
function parseSupported(text: ByteString): Specification | undefined {
  const spec = attempt(() => parseSpecification(text, 'v2'), 'INPUT');
  const requirements = spec?.options.get('requirements')?.split(',') ?? [];
  return requirements.every(isSupported) ? spec : undefined;
}

/** Undefined if the bundle cannot be fetched, checked or applied. */
function parseLine(line: ByteString): ListedBundle | undefined {
  const [url = '', ...encoded] = words(line);
  const attributes = encoded.map(percentDecode);
  const valueOf = (key: string) => attributes.find((pair) => pair.startsWith(`${key}=`))?.slice(key.length + 1);
  const digests = parseDigests(valueOf('DIGEST'));
  if (!digests || !/^https?:/.test(url)) return undefined;
  const specText = valueOf('BUNDLESPEC');
  if (!specText) return { url, digests, attributes, isStream: false };
  const spec = parseSupported(specText);
  if (!spec) return undefined;
  attributes.push(`COMPRESSION=${spec.compression}`, `VERSION=${spec.version}`);
  return { url, digests, attributes, isStream: spec.version === 'packed1' || spec.options.has('stream') };
}

/** An earlier preference outweighs all later ones. Among equals, the server's order decides. */
export function chooseBundle(
  manifest: ByteString,
  preferences: readonly ByteString[],
  /** Undefined if either kind will do. */
  wantsStream?: boolean,
): ListedBundle | undefined {
  const rank = ({ attributes }: ListedBundle) =>
    preferences.map((wanted) => (attributes.includes(wanted) ? '0' : '1')).join('');
  return splitLines(manifest)
    .flatMap((line) => parseLine(line) ?? [])
    .filter(({ isStream }) => isStream === (wantsStream ?? isStream))
    .sort((left, right) => compare(rank(left), rank(right)))[0];
}
