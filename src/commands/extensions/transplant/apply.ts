/** Applies a changeset as a patch, and commits it. */
import { fromHex, toByteString } from '../../../foundation/base/bytes';
import { formatRawDate } from '../../../foundation/base/date-format';
import { parseDate } from '../../../foundation/base/date-parse';
import { HgError } from '../../../foundation/base/errors';
import { type ByteString, type NodeId, NULL_REV, shortNode, WORKING_REV } from '../../../foundation/base/types';
import { losslessOptions } from '../../../foundation/diff/configured';
import { ALL_FILES } from '../../../foundation/match/matcher';
import { shellPath } from '../../../foundation/ui/shell';
import { TemporaryFiles } from '../../../foundation/ui/temporary-files';
import { commitWorkingDirectory } from '../../../operations/commit/commit';
import { patchWorkingDirectory } from '../../../operations/patch/write-patched';
import type { Context } from '../../../repository/changesets/context';
import type { Repository } from '../../../repository/repository';
import { setParents } from '../../../repository/workdir/tracking';
import { diffText } from '../../framework/display/exported-patch';
import { type Change, formatChange, JOURNAL, parseChange, SERIES } from './journal';
import { recordCopy, SOURCE_KEY } from './records';

export interface ApplyOptions {
  edit?: boolean;
  log?: boolean;
  filter?: ByteString;
}

/** The command gets a file with the header and one with the patch, and may change both. */
function runFilter({ ui }: Repository, command: ByteString, change: Change, diff: ByteString): [Change, ByteString] {
  const { host } = ui;
  if (!host.runShell) throw new HgError('UNSUPPORTED', '--filter cannot run: a browser has no shell');
  const temporary = new TemporaryFiles(host);
  try {
    const folder = temporary.folder('hg-transplant');
    folder.write('header', `# HG changeset patch\n# User ${change.user}\n# Date ${change.date}\n${change.message}\n`);
    folder.write('patch', diff);
    ui.status(`filtering ${folder.join('patch')}\n`);
    ui.output.flush();
    const line = `${command} ${shellPath(host, folder.join('header'))} ${shellPath(host, folder.join('patch'))}`;
    const { exitCode } = host.runShell({
      command: line,
      cwd: host.cwd,
      env: { HGUSER: change.user, HGREVISION: change.node },
    });
    if (exitCode) throw new HgError('ABORT', `filter failed: ${command} exited with status ${exitCode}`);
    return [
      { ...parseChange(folder.readString('header')), node: change.node, parents: change.parents },
      folder.readString('patch'),
    ];
  } finally {
    temporary.removeAll();
  }
}

async function commit(
  repo: Repository,
  { node, user, date, message }: Change,
  isMerge: boolean,
  edit?: boolean,
): Promise<NodeId | undefined> {
  if (isMerge) setParents(repo, repo.context(WORKING_REV).p1.rev, repo.findRev(node) ?? NULL_REV);
  const extra = new Map([[SOURCE_KEY, toByteString(fromHex(node))]]);
  const rev = await commitWorkingDirectory(repo, {
    message,
    user,
    date: parseDate(date, 0),
    extra,
    edit: edit || !message ? 'transplant.normal' : undefined,
  });
  if (rev !== undefined && !isMerge) recordCopy(repo, repo.node(rev), node);
  return rev === undefined ? undefined : repo.node(rev);
}

/** The user can mend the files, and go on. */
export class PatchFailure extends HgError {
  constructor() {
    super('ABORT', 'fix up the working directory and run hg transplant --continue');
  }
}

function applyOrStop(repo: Repository, diff: ByteString, change: Change): void {
  const { failure } = patchWorkingDirectory(repo, diff, { strip: 1, prefix: '' });
  if (!failure) return;
  repo.hg.remove(SERIES);
  repo.hg.write(JOURNAL, formatChange(change));
  repo.ui.write(`${failure.message}\n`);
  throw new PatchFailure();
}

/** `base` is the parent whose difference from `source` is applied. Merging with a merge needs none. */
export async function applyChangeset(
  repo: Repository,
  source: Context,
  base: Context | undefined,
  isMerge: boolean,
  options: ApplyOptions,
): Promise<void> {
  const { ui } = repo;
  const { node, user, shortName } = source;
  const diffOptions = await losslessOptions(ui.config, true, (message) => ui.warn(message));
  let diff = base ? diffText(base, source, diffOptions) : '';
  let change: Change = {
    node,
    user,
    date: formatRawDate(source.date),
    parents: [repo.context(WORKING_REV).p1.node, ...(isMerge ? [node] : [])],
    message: source.description,
  };
  if (options.filter) [change, diff] = runFilter(repo, options.filter, change, diff);
  if (options.log) change.message += `\n(transplanted from ${node})`;
  ui.status(`applying ${shortName}\n`);
  ui.note(`${change.user} ${change.date}\n${change.message}\n`);
  applyOrStop(repo, diff, change);
  const copy = await commit(repo, change, isMerge, options.edit);
  if (!copy) ui.warn(`skipping emptied changeset ${shortName}\n`);
  else if (isMerge) ui.status(`${source.rev}:${shortName} merged at ${shortNode(copy)}\n`);
  else ui.status(`${shortName} transplanted to ${shortNode(copy)}\n`);
}

/** Commits the failed changeset, once the user has mended the files. */
export async function commitMended(repo: Repository, { edit }: ApplyOptions): Promise<void> {
  const { ui, hg } = repo;
  const change = parseChange(hg.readString(JOURNAL));
  const [parent, second] = change.parents;
  if (parent !== repo.context(WORKING_REV).p1.node)
    throw new HgError('ABORT', `working directory not at transplant parent ${parent}`);
  const copy = await commit(repo, change, !!second, edit);
  const working = repo.context(WORKING_REV);
  // Missing files are a change that no commit takes.
  if (!copy && working.statusSince(working.p1, ALL_FILES, {}).deleted.length)
    throw new HgError('ABORT', 'commit failed');
  hg.remove(JOURNAL);
  ui.status(`${shortNode(change.node)} ${copy ? `transplanted as ${shortNode(copy)}` : 'skipped due to empty diff'}\n`);
}
