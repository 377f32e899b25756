/** Who runs this process, and who owns a file. */
import fs from 'node:fs';
import { hostname } from 'node:os';
import { fromText } from '../../foundation/base/bytes';
import { attempt } from '../../foundation/base/errors';
import type { ByteString } from '../../foundation/base/types';
import type { Host } from '../../foundation/ui/host';
import { onDisk } from './disk-files';
import { codeOf } from './system-errors';

function accountName(file: string, id: number): ByteString {
  const lines = fs.existsSync(file) ? fs.readFileSync(file, 'latin1').split('\n') : [];
  return lines.map((line) => line.split(':')).find((fields) => fields[2] === String(id))?.[0] ?? String(id);
}

export function foreignOwner(path: ByteString): { user: ByteString; group: ByteString } | undefined {
  const stat = attempt(() => onDisk(path, (at) => fs.statSync(at)), 'ENOENT', 'ENOTDIR');
  if (!stat || stat.uid === (process.getuid?.() ?? stat.uid)) return undefined;
  return { user: accountName('/etc/passwd', stat.uid), group: accountName('/etc/group', stat.gid) };
}

/** `hg` adds the id of the process namespace to the host's name, as process ids mean nothing outside it. */
export function describeProcess(): Host['process'] {
  const namespace = process.platform === 'linux' && fs.statSync('/proc/self/ns/pid', { throwIfNoEntry: false })?.ino;
  const host = hostname() + (namespace ? `/${namespace.toString(16)}` : '');
  const isDead = (owner: ByteString) => {
    const id = owner.startsWith(`${host}:`) ? Number(owner.slice(host.length + 1)) : 0;
    try {
      // Signal 0 only asks whether the process exists.
      return id > 0 && !process.kill(id, 0);
    } catch (error) {
      return codeOf(error) === 'ESRCH';
    }
  };
  const { LOGNAME, USER, USERNAME } = process.env;
  const user = LOGNAME || USER || USERNAME || accountName('/etc/passwd', process.getuid?.() ?? 0);
  return { owner: `${host}:${process.pid}`, isDead, account: fromText(`${user}@${hostname()}`) };
}
