/** A kind of bundle, written as `COMPRESSION-VERSION;name=value`. */
import { HgError } from '../../../foundation/base/errors';
import { parseBoolean, percentDecode, splitOnce } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import { ENGINES } from './compression';

export interface Specification {
  version: string;
  compression: string;
  options: Map<ByteString, ByteString>;
}

/** For each version of the container, the compression that it has unless another is named. */
const DEFAULT_COMPRESSION = new Map([
  ['v1', 'bzip2'],
  ['v2', 'bzip2'],
  ['v3', 'bzip2'],
  ['streamv2', 'bzip2'],
  ['packed1', 'none'],
]);

/** These versions are the container of v2, with options that hold unless others are given. */
const IMPLIED_OPTIONS = new Map([
  ['v3', ['cg.version=03', 'phases=yes']],
  ['streamv2', ['stream=v2']],
]);

const BOOLEAN_OPTIONS = ['obsolescence', 'obsolescence-mandatory', 'phases'];

function unsupported(message: string): HgError {
  return new HgError('INPUT', message, "see 'hg help bundlespec' for supported values for --type");
}

function parseOption(text: ByteString): [key: ByteString, value: ByteString] {
  const [key, value] = splitOnce(text, '=');
  if (value === undefined)
    throw new HgError('INPUT', `invalid bundle specification: missing "=" in parameter: ${text}`);
  if (BOOLEAN_OPTIONS.includes(key) && parseBoolean(value) === undefined)
    throw new HgError('INPUT', `parameter ${key} should be a boolean ('${value}')`);
  return [percentDecode(key), percentDecode(value)];
}

/** A kind may name only its version or only its compression. This gives it as `COMPRESSION-VERSION`. */
function inFull(kind: ByteString, usualVersion: string): ByteString {
  if (kind.includes('-')) return kind;
  if (DEFAULT_COMPRESSION.has(kind)) return `${DEFAULT_COMPRESSION.get(kind)}-${kind}`;
  if (!Object.hasOwn(ENGINES, kind)) throw unsupported(`${kind} is not a recognized bundle specification`);
  return `${kind}-${kind === 'zstd' ? 'v2' : usualVersion}`;
}

export function parseSpecification(text: ByteString, usualVersion: string): Specification {
  const [kind = '', ...optionTexts] = text.split(';');
  const options = new Map(optionTexts.map(parseOption));
  const [compression, version = ''] = splitOnce(inFull(kind, usualVersion), '-');
  if (!Object.hasOwn(ENGINES, compression)) throw unsupported(`${compression} compression is not supported`);
  if (!DEFAULT_COMPRESSION.has(version)) throw unsupported(`${version} is not a recognized bundle version`);
  if (version === 'v1' && compression === 'zstd')
    throw unsupported('compression engine zstd is not supported on v1 bundles');
  const implied = IMPLIED_OPTIONS.get(version)?.map(parseOption) ?? [];
  return { version, compression, options: new Map([...implied, ...options]) };
}
