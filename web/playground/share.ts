/** Packs a playground's files into a link, and unpacks them. `docs/storage.md` has the format. */
import { type FileInfo, HgError } from '../../src/index';
import { formatLink, LINK_VERSION, type SharedLink } from './link';
import { resolve } from './shell/paths';
import { joinBytes, OWNER_EXECUTES, toBytes, toText } from './shell/program';
import type { Origin, Timeline } from './timeline';
import { fingerprint } from './workspace';

/** Chromium follows no address above 2 MB. */
const LONGEST_PAYLOAD = 1_500_000;
const LARGEST_STATE = 32 << 20;
const MOST_FILES = 5000;
/** Ends the header, which the contents of the files follow. */
const NEWLINE = 0x0a;

interface Header {
  cwd: string;
  files: [path: string, type: FileInfo['type'], mode: number, size: number][];
}

async function transform(
  bytes: Uint8Array<ArrayBuffer>,
  stream: CompressionStream | DecompressionStream,
): Promise<Uint8Array> {
  const reader = new Blob([bytes]).stream().pipeThrough(stream).getReader();
  const parts: Uint8Array[] = [];
  let size = 0;
  for (;;) {
    const { value: part } = await reader.read();
    if (!part) return joinBytes(parts);
    size += part.length;
    if (size > LARGEST_STATE) throw new Error('it holds more than 32 MB');
    parts.push(part);
  }
}

const toBase64 = (bytes: Uint8Array) => btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));

const toUrlSafe = (base64: string) => base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');

function fromUrlSafeBase64(text: string): Uint8Array<ArrayBuffer> {
  const binary = atob(text.replaceAll('-', '+').replaceAll('_', '/'));
  return Uint8Array.from(binary, (letter) => letter.charCodeAt(0));
}

const tooLarge = () => new HgError('INPUT', 'these files are too large for a link', 'download them as a zip instead');

export async function shareLink({ hg, shell, workspace }: Timeline, key: string): Promise<string> {
  // The `undo` files serve only `hg rollback`, and would double the size of a small repository.
  const files = workspace.files.filter(({ path }) => !/\/\.hg\/(store\/)?undo[^/]*$/.test(path));
  if (files.length > MOST_FILES || files.reduce((sum, { size }) => sum + size, 0) > LARGEST_STATE / 2) throw tooLarge();
  const contents = await Promise.all(
    files.map(async ({ path, type, target = '' }) => (type === 'file' ? hg.fs.readFile(path) : toBytes(target))),
  );
  const header: Header = {
    cwd: shell.state.cwd,
    files: files.map(({ path, type, mode }, at) => [path, type, mode, contents[at]!.length]),
  };
  const packed = await transform(
    joinBytes([toBytes(`${JSON.stringify(header)}\n`), ...contents]),
    new CompressionStream('deflate'),
  );
  const base64 = toBase64(packed);
  if (base64.length > LONGEST_PAYLOAD) throw tooLarge();
  return location.href.replace(/#.*/s, '') + formatLink(key, toUrlSafe(base64));
}

async function unpack(payload: string): Promise<[Header, Uint8Array]> {
  try {
    const bytes = await transform(fromUrlSafeBase64(payload), new DecompressionStream('deflate'));
    const end = bytes.indexOf(NEWLINE);
    const header = JSON.parse(toText(bytes.subarray(0, end))) as Header;
    if (!(header.files.length <= MOST_FILES)) throw new Error('it has too many files');
    return [header, bytes.subarray(end + 1)];
  } catch (error) {
    const refusal = new HgError(
      'INPUT',
      'this link is damaged, cut short or too large',
      'ask for the whole link again',
    );
    throw Object.assign(refusal, { cause: error });
  }
}

/** Opening a link runs no command. It only writes files, into a database that belongs to that link. */
export function sharedOrigin({ version, payload }: SharedLink): Origin {
  if (version > LINK_VERSION)
    throw new HgError('UNSUPPORTED', 'this link was made by a newer hgwasm', 'reload the page');
  return {
    edition: fingerprint(payload),
    async prepare({ hg: { fs }, state }) {
      const [{ cwd, files }, contents] = await unpack(payload);
      let at = 0;
      await fs.rm('/home', { recursive: true });
      for (const [path, type, mode, size] of files) {
        const content = contents.slice(at, at + size);
        at += size;
        if (type === 'directory') await fs.mkdir(path);
        else if (type === 'symlink') await fs.symlink(toText(content), path);
        else {
          await fs.writeFile(path, content);
          if (mode & OWNER_EXECUTES) await fs.chmod(path, mode);
        }
      }
      state.cwd = resolve('/', String(cwd));
    },
  };
}
