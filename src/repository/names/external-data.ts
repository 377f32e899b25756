/** Notes on changesets that are kept outside the repository: lines of a revision, a space and a text. */
import { type Bytes, NO_BYTES } from '../../foundation/base/bytes';
import { getOrAdd } from '../../foundation/base/collections';
import { decodeUserFile } from '../../foundation/base/encoding';
import { attempt, HgError } from '../../foundation/base/errors';
import { splitLines, splitOnce, trim } from '../../foundation/base/strings';
import type { ByteString, Rev } from '../../foundation/base/types';
import { resolveGiven } from '../../foundation/vfs/disk';
import { derived } from '../derived';
import type { Repository } from '../repository';
import { resolveSymbol } from './names';

function outputOf({ ui, root }: Repository, command: ByteString): Bytes {
  if (!ui.host.runShell) throw new HgError('UNSUPPORTED', `extdata command '${command}' needs a shell`);
  const { exitCode, output } = ui.host.runShell({ command, cwd: root.path, env: {}, input: NO_BYTES });
  if (exitCode) throw new HgError('ABORT', `extdata command '${command}' failed: exited with status ${exitCode}`);
  return output;
}

function readSource(repo: Repository, name: ByteString): Bytes {
  const { config, host } = repo.ui;
  const source = config.value('extdata.*', name);
  if (!source) throw new HgError('ABORT', `unknown extdata source '${name}'`);
  if (source.startsWith('shell:')) return outputOf(repo, source.slice('shell:'.length));
  if (/^https?:/.test(source)) throw new HgError('UNSUPPORTED', `extdata source '${name}' must be a file or a command`);
  return host.vfs.read(resolveGiven(host.vfs, repo.root.path, source));
}

function parseNotes(repo: Repository, text: ByteString): Map<Rev, ByteString> {
  const notes = new Map<Rev, ByteString>();
  for (const line of splitLines(text)) {
    const [name, note = ''] = splitOnce(trim(line), ' ');
    // As in `hg`, an empty line names the working directory's parent.
    const symbol = name || '.';
    // A source may serve several repositories, so it can name changesets that this one lacks.
    const rev = attempt(() => resolveSymbol(repo, symbol), 'UNKNOWN_REVISION', 'HIDDEN_REVISION', 'AMBIGUOUS_REVISION');
    if (rev !== undefined) notes.set(rev, repo.ui.encoding.toLocal(note));
  }
  return notes;
}

const known = derived(() => new Map<ByteString, Map<Rev, ByteString>>());

/** The notes of a source of the `[extdata]` section. */
export function externalData(repo: Repository, name: ByteString): ReadonlyMap<Rev, ByteString> {
  return getOrAdd(known(repo), name, () => parseNotes(repo, decodeUserFile(readSource(repo, name))));
}
