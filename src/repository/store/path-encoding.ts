/**
 * The names of revlogs on disk. Each layout adds a rule to the one before:
 *
 * - no `store`: a folder whose name ends like a revlog or like `.hg` gets `.hg` added.
 * - `store`: a capital becomes `_` and its small letter; bytes that some system refuses become `~xx`.
 * - `fncache`: Windows device names and a final dot or space are escaped, and a path over 120 bytes is hashed.
 * - `dotencode`: a leading dot or space is escaped too.
 */
import { asciiLower, hexByte } from '../../foundation/base/strings';
import type { ByteString } from '../../foundation/base/types';
import { sha1 } from '../../foundation/kernel/hashes';

const LONGEST_PATH = 120;
const FOLDER_PREFIX = 8;
const LONGEST_FOLDERS = 68;
const UNSAFE_BYTE = /[^ -}]|[\\:*?"<>|]/g;

/** A quick test: a name that does not match is stored as it is. */
const NEEDS_ENCODING = /[^a-z\d./-]|\.(hg|i|d)?\/|\.$|(^|\/)(\.|aux|con|prn|nul|com|lpt)/;

const escapeByte = (byte: string) => `~${hexByte(byte)}`;

export function encodeFolders(name: ByteString): ByteString {
  return name.replace(/\.(hg|i|d)\//g, '.$1.hg/');
}

export function decodeFolders(name: ByteString): ByteString {
  return name.replace(/\.(hg|i|d)\.hg\//g, '.$1/');
}

function encodeBytes(name: ByteString): ByteString {
  return name.replace(UNSAFE_BYTE, escapeByte).replace(/[A-Z_]/g, (letter) => `_${letter.toLowerCase()}`);
}

/** Undoes the escapes of every layout. It cannot undo a hashed name. */
export function decodeEscapes(name: ByteString): ByteString {
  return name.replace(/_(.)|~([\da-f]{2})/g, (_, letter?: string, hex?: string) =>
    letter ? letter.toUpperCase() : String.fromCharCode(parseInt(hex!, 16)),
  );
}

/** Undoes the `store` layout. Undefined for a name that it could not have made. */
export function decodeStoreName(name: ByteString): ByteString | undefined {
  const decoded = decodeEscapes(name);
  return encodeBytes(decoded) === name ? decodeFolders(decoded) : undefined;
}

function avoidReservedName(part: ByteString, encodesDots: boolean): ByteString {
  const started = encodesDots ? part.replace(/^[. ]/, escapeByte) : part;
  const isDevice = /^(aux|con|prn|nul|com[1-9]|lpt[1-9])(\.|$)/.test(started);
  return (isDevice ? started.slice(0, 2) + escapeByte(started[2]!) + started.slice(3) : started).replace(
    /[. ]$/,
    escapeByte,
  );
}

/** `dh/`, the start of as many folders as fit, as much of the file's name as fits, the hash, and the extension. */
function hashedName(name: ByteString, encodesDots: boolean): ByteString {
  const lowered = asciiLower(name.slice('data/'.length).replace(UNSAFE_BYTE, escapeByte));
  const parts = lowered.split('/').map((part) => avoidReservedName(part, encodesDots));
  const file = parts.pop()!;
  let folders = '';
  for (const part of parts) {
    const short = part.slice(0, FOLDER_PREFIX).replace(/[. ]$/, '_');
    if (folders.length + short.length > LONGEST_FOLDERS) break;
    folders += `${short}/`;
  }
  const ending = sha1(name) + (/[^.].*(\.[^.]*)$/.exec(file)?.[1] ?? '');
  const start = `dh/${folders}`;
  const room = Math.max(LONGEST_PATH - start.length - ending.length, 0);
  return start + file.slice(0, room) + ending;
}

export function storeNameEncoder(requirements: ReadonlySet<string>): (name: ByteString) => ByteString {
  if (!requirements.has('store')) return encodeFolders;
  if (!requirements.has('fncache')) return (name) => encodeBytes(encodeFolders(name));
  const encodesDots = requirements.has('dotencode');
  return (name) => {
    if (name.length <= LONGEST_PATH && !NEEDS_ENCODING.test(name)) return name;
    const plain = encodeFolders(name);
    const encoded = encodeBytes(plain)
      .split('/')
      .map((part) => avoidReservedName(part, encodesDots))
      .join('/');
    return encoded.length > LONGEST_PATH ? hashedName(plain, encodesDots) : encoded;
  };
}
