/** `copy` and `rename` work on stand-ins. The large files follow here. */
import { hasCode, HgError } from '../../../foundation/base/errors';
import { pathBelow } from '../../../foundation/base/paths';
import { type ByteString, type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { localPathOf } from '../../../foundation/config/paths';
import { checkPath } from '../../../foundation/match/repo-path';
import { addOnsOf } from '../../../repository/add-ons';
import type { Repository } from '../../../repository/repository';
import { flagsOf } from '../../../repository/workdir/working-directory';
import { WorkingFiles } from '../../../repository/workdir/working-files';
import type { Wrapper } from '../../framework/extension';
import { adjusting } from './activity';
import { noteAgreement } from './checkout';
import { onlyStandIns, withoutLarge } from './matching';
import { fileOf, FOLDER, isStandIn, largeFilesIn, writeStandIn } from './stand-ins';

export function afterCopy(repo: Repository, source: RepoPath, target: RepoPath, wasDone: boolean): void {
  const { root } = repo;
  if (!isStandIn(source)) return;
  const original = fileOf(source);
  if (wasDone) writeStandIn(repo, fileOf(target));
  else new WorkingFiles(repo).write(fileOf(target), root.read(original)!, flagsOf(root.stat(original)));
  noteAgreement(repo, fileOf(target));
}

/** As in `hg`, a folder that files are copied into gets its counterpart among the stand-ins. */
function makeCounterpart({ root, ui }: Repository, destination: ByteString): void {
  const folder = pathBelow(root.path, localPathOf(destination, ui.host));
  if (folder === undefined || !root.hasFolder(folder) || root.has(FOLDER + folder)) return;
  if (folder) checkPath(root, FOLDER + folder);
  root.vfs.mkdir(root.join(FOLDER + folder));
}

/** Resolves to nothing if there was no file to copy. */
const unlessEmpty = (work: Promise<number>) =>
  work.catch((error: unknown) => {
    if (hasCode(error, 'INPUT') && error.message === 'no files to copy') return undefined;
    throw error;
  });

/** The ordinary files go first. The large ones then find any folder that those have made, and go into it. */
export const copying: Wrapper = async ({ repo, args, options }, proceed) => {
  if (args.length < 2 || options.forget || options.atRev) return proceed();
  const working = repo!.context(WORKING_REV);
  const large = new Set(largeFilesIn(working));
  const ofOrdinary = await unlessEmpty(adjusting(repo!, (matcher) => withoutLarge(matcher, large), proceed));
  makeCounterpart(repo!, args.at(-1)!);
  const ofLarge = await unlessEmpty(adjusting(repo!, (matcher) => onlyStandIns(working, matcher), proceed));
  for (const path of largeFilesIn(repo!.context(WORKING_REV)).filter((one) => !large.has(one)))
    for (const addOn of addOnsOf(repo!)) addOn.checkTracking?.(path);
  if (ofOrdinary === undefined && ofLarge === undefined) throw new HgError('ABORT', 'no files to copy');
  return (ofOrdinary ?? 0) + (ofLarge ?? 0);
};
