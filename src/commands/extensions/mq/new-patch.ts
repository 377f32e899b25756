/** Making a patch of the working directory's changes. */
import { FileError } from '../../../foundation/base/errors';
import { trim } from '../../../foundation/base/strings';
import { type ByteString, type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { checkPathText } from '../../../foundation/match/repo-path';
import { DEFAULT_DESCRIPTIONS } from './applying';
import { requireNoOperationButMerge } from './local-changes';
import { diffFormatFor, patchDiff } from './patch-diffs';
import { PatchFile } from './patch-file';
import { type Queue, refuse } from './queue';
import { commitRecorded, type PatchRequest, setAuthor, withSubrepos } from './recording';
import { trackPatches } from './versioning';

function refuseFile(path: RepoPath, reason: string): void {
  if (path !== '.hgsubstate') throw refuse(`${path}: ${reason}`);
}

/** A name that cannot be written must fail before there is a changeset. */
function startFile(queue: Queue, name: ByteString): PatchFile {
  checkPathText(name);
  const patch = new PatchFile(queue, name, '');
  try {
    patch.write('');
  } catch (error) {
    throw error instanceof FileError ? refuse(`cannot write patch "${name}": ${error.reason}`) : error;
  }
  return patch;
}

export async function createPatch(queue: Queue, name: ByteString, request: PatchRequest): Promise<void> {
  const { repo, ui } = queue;
  const { message, user, date, contents } = request;
  const working = repo.context(WORKING_REV);
  const { p1 } = working;
  const format = diffFormatFor(ui, request);
  queue.checkName(name);
  const matcher = withSubrepos(repo, request.matcher);
  if (request.matcher.kind === 'all') requireNoOperationButMerge(repo);
  working.statusSince(p1, request.matcher, { onBadFile: refuseFile });
  if (working.parents.length > 1) throw refuse('cannot manage merge changesets');
  queue.requireAtTop();
  queue.refuseRepeated(name);
  const patch = startFile(queue, name);
  const { rev } = await commitRecorded(repo, name, { message, user, date, contents, matcher }, request).catch(
    (error: unknown) => {
      queue.folder.remove(name);
      throw error;
    },
  );
  const created = repo.context(rev);
  const description = trim(created.description);
  setAuthor(patch.header, request);
  patch.header.setField('Parent', p1.node);
  if (description !== DEFAULT_DESCRIPTIONS.recorded(name)) patch.header.setDescription(description);
  patch.write(await patchDiff(p1, created, format));
  queue.lines.splice(queue.nextLine, 0, name);
  queue.markApplied(name, rev);
  await trackPatches(queue, [name]);
}
