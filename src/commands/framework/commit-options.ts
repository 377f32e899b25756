import { toByteString } from '../../foundation/base/bytes';
import { formatDate, type HgDate } from '../../foundation/base/date-format';
import { parseDate, parseDateRange } from '../../foundation/base/date-parse';
import { decodeUserFile } from '../../foundation/base/encoding';
import { FileError, HgError } from '../../foundation/base/errors';
import { splitLines } from '../../foundation/base/strings';
import type { ByteString, Rev } from '../../foundation/base/types';
import type { Ui } from '../../foundation/ui/ui';
import { resolveGiven } from '../../foundation/vfs/disk';
import { withTypedName } from '../../foundation/vfs/typed-names';
import { changesetId } from '../../repository/changesets/presentation';
import { branchesOf } from '../../repository/names/branches';
import type { Repository } from '../../repository/repository';
import { atMostOne, flag, text, type Values } from './command';

export const editOption = { edit: flag('e', 'edit the description first') };
export const messageOptions = {
  message: text('m', 'TEXT', 'the description'),
  logfile: text('l', 'FILE', 'read the description from a file, or - for standard input'),
};
export const authorOptions = {
  date: text('d', 'DATE', 'record this date'),
  user: text('u', 'USER', 'record this user'),
};
export const toolOption = { tool: text('t', 'TOOL', 'the merge tool') };
export const dryRunOption = { dryRun: flag('n', 'only show what would be done') };

/** A file, or standard input for `-`. */
export function readInputFile({ host, output }: Ui, name: ByteString): Uint8Array<ArrayBuffer> {
  const path = resolveGiven(host.vfs, host.cwd, name);
  if (name !== '-') return withTypedName(path, name, () => host.vfs.read(path));
  // Earlier output is shown first, so that a person at a terminal sees why the command waits.
  output.flush();
  return host.readInput();
}

export function messageFrom(ui: Ui, options: Values<typeof messageOptions>): ByteString {
  atMostOne(options, 'message', 'logfile');
  if (!options.logfile) return options.message ?? '';
  try {
    const bytes = readInputFile(ui, options.logfile);
    return options.logfile === '-' ? toByteString(bytes) : splitLines(decodeUserFile(bytes)).join('\n');
  } catch (error) {
    throw error instanceof FileError
      ? new HgError('ABORT', `can't read commit message '${options.logfile}': ${error.reason}`)
      : error;
  }
}

export function dateFrom(ui: Ui, given: ByteString | undefined): HgDate | undefined {
  return given ? parseDate(given, ui.host.now()) : undefined;
}

/** The newest changeset in a range of dates. */
export function findByDate(repo: Repository, spec: ByteString): Rev {
  const isWithin = parseDateRange(spec, repo.ui.host.now());
  const rev = [...repo.revs()].findLast((candidate) => isWithin(repo.context(candidate).date.time));
  if (rev === undefined) throw new HgError('INPUT', 'revision matching date not found');
  repo.ui.status(`found revision ${rev} from ${formatDate(repo.context(rev).date)}\n`);
  return rev;
}

interface HeadFacts {
  isAmending?: boolean;
  /** In place of the branch's open heads. */
  knownHeads?: readonly Rev[];
  /** Whether `--close-branch` was given. By default, whether the new changeset closes its branch. */
  isClosing?: boolean;
}

/** Call before committing on a branch. The result, given the new changeset, tells the user what it did to the heads. */
export function headWatcher(
  repo: Repository,
  branch: ByteString,
  { isAmending, knownHeads, isClosing }: HeadFacts = {},
): (rev: Rev) => void {
  const { ui } = repo;
  const length = isAmending ? 0 : repo.length;
  const watchesHeads = !isAmending && ui.config.value('commands.commit.report-head-changes');
  const heads = watchesHeads ? (knownHeads ?? branchesOf(repo).get(branch)?.openHeads ?? []) : [];
  return (rev) => {
    const created = repo.context(rev);
    if (rev < length) ui.warn('warning: commit already existed in the repository!\n');
    else if (heads.length && !created.parents.some((parent) => heads.includes(parent.rev)))
      ui.status('created new head\n');
    for (const parent of (isClosing ?? created.closesBranch) ? [] : created.parents) {
      if (parent.closesBranch && parent.branch === branch) ui.status(`reopening closed branch head ${parent.rev}\n`);
    }
    if (ui.isVerbose) ui.write(`committed changeset ${changesetId(created)}\n`);
  };
}
