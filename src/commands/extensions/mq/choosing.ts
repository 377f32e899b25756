/** Making or refreshing a patch with only the changes that the user picks. */
import { HgError } from '../../../foundation/base/errors';
import { type ByteString, type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import type { WhitespaceOptions } from '../../../foundation/diff/options';
import { ALL_FILES, filesWhere } from '../../../foundation/match/matcher';
import { isInteractive } from '../../../foundation/ui/prompt';
import { chooseForCommit } from '../../../operations/rewrite/interactive/record';
import { requireNoOperation } from '../../../operations/unfinished';
import { pinsOf } from '../../../repository/changesets/subrepo-pins';
import type { Repository } from '../../../repository/repository';
import { setState, untrack } from '../../../repository/workdir/tracking';
import { WorkingFiles } from '../../../repository/workdir/working-files';
import { refuseFile } from '../../../operations/commit/commit';
import { requireCommittedInside } from './local-changes';
import { createPatch } from './new-patch';
import type { Queue } from './queue';
import type { PatchRequest } from './recording';
import { refreshPatch } from './refresh';

function requireChoosable(repo: Repository, advice = ''): void {
  if (!isInteractive(repo.ui)) throw new HgError('INPUT', `running non-interactively${advice}`);
  requireNoOperation(repo, ({ allowsCommit }) => allowsCommit);
}

/** A wrong name is reported before a changed subrepository, which counts only if subrepositories are chosen. */
function checkFiles(repo: Repository, { matcher }: PatchRequest): void {
  const working = repo.context(WORKING_REV);
  if (matcher.named.length) working.statusSince(working.p1, matcher, { onBadFile: refuseFile });
  if ([...pinsOf(working).keys()].some((path) => matcher.matches(path))) requireCommittedInside(repo);
}

/** The request is read only if the user can be asked. */
type RequestReader = () => Promise<PatchRequest>;

export async function createFromChoice(
  queue: Queue,
  name: ByteString,
  readRequest: RequestReader,
  options: WhitespaceOptions & { advice?: string },
): Promise<void> {
  queue.checkName(name);
  requireNoOperation(queue.repo);
  requireChoosable(queue.repo, options.advice);
  const request = await readRequest();
  checkFiles(queue.repo, request);
  const chosen = await chooseForCommit(queue.repo, request.matcher, options);
  if (chosen) await createPatch(queue, name, { ...request, ...chosen });
}

/** Runs the work while removed files are back, as the parent has them. */
async function whileRestored(repo: Repository, paths: RepoPath[], work: () => Promise<number>): Promise<number> {
  const { p1 } = repo.context(WORKING_REV);
  const files = new WorkingFiles(repo);
  const absent = paths.filter((path) => !repo.root.has(path));
  for (const path of absent) files.write(path, p1.file(path).data(), p1.flags(path));
  for (const path of paths) setState(repo, path, { isTracked: true, inFirstParent: true });
  try {
    return await work();
  } finally {
    for (const path of absent) files.remove(path);
    for (const path of paths) untrack(repo, path);
  }
}

/** A file whose changes are all declined stays as the patch has it. As in hg, it succeeds even with no patch applied. */
export async function refreshFromChoice(queue: Queue, readRequest: RequestReader): Promise<void> {
  const { repo } = queue;
  requireChoosable(repo);
  const request = await readRequest();
  checkFiles(repo, request);
  const chosen = await chooseForCommit(repo, request.matcher, {}, true);
  if (!chosen) return;
  const working = repo.context(WORKING_REV);
  const { p1 } = working;
  const { modified, added, removed } = working.statusSince(p1, request.matcher, {});
  const isDeclined = (path: RepoPath) => !chosen.matcher.matches(path);
  const unchanged = [...modified, ...removed].filter(isDeclined).map((path) => [path, p1.file(path).data()] as const);
  const leftOut = new Set(added.filter(isDeclined));
  const { keeps = ALL_FILES } = request;
  const matcher = filesWhere((path) => keeps.matches(path) && !leftOut.has(path));
  const contents = new Map([...unchanged, ...chosen.contents]);
  await whileRestored(repo, removed.filter(isDeclined), () => refreshPatch(queue, { ...request, matcher, contents }));
}
