/** A kind of bundle, written as `COMPRESSION-VERSION;name=value`. */
import { HgError } from '../../../foundation/base/errors';
import { percentDecode, splitOnce } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import { ENGINES } from './compression';

export interface Specification {
  version: string;
  compression: string;
  options: Map<ByteString, ByteString>;
}

const VERSIONS = ['v1', 'v2', 'packed1'];

export function parseSpecification(text: ByteString, usualVersion: string): Specification {
  const refuse = (message: string) =>
    new HgError('INPUT', message, "see 'hg help bundlespec' for supported values for --type");
  const [kind = '', ...pairs] = text.split(';');
  const options = new Map(
    pairs.map((pair) => {
      const [key, value] = splitOnce(pair, '=');
      if (value === undefined)
        throw new HgError('INPUT', `invalid bundle specification: missing "=" in parameter: ${pair}`);
      return [percentDecode(key), percentDecode(value)];
    }),
  );
  let [compression, version] = splitOnce(kind, '-');
  if (version === undefined) {
    if (VERSIONS.includes(kind)) [compression, version] = [kind === 'packed1' ? 'none' : 'bzip2', kind];
    else if (Object.hasOwn(ENGINES, kind)) version = kind === 'zstd' ? 'v2' : usualVersion;
    else throw refuse(`${kind} is not a recognized bundle specification`);
  }
  if (!Object.hasOwn(ENGINES, compression)) throw refuse(`${compression} compression is not supported`);
  if (!VERSIONS.includes(version)) throw refuse(`${version} is not a recognized bundle version`);
  if (version === 'v1' && compression === 'zstd')
    throw refuse('compression engine zstd is not supported on v1 bundles');
  return { version, compression, options };
}
