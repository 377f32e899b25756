import { attempt, HgError } from '../../../foundation/base/errors';
import { joinPath } from '../../../foundation/base/paths';
import { parseInteger, trim } from '../../../foundation/base/strings';
import { type ByteString, NULL_REV, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { hidePassword } from '../../../foundation/config/paths';
import type { PatchMessage } from '../../../foundation/diff/patch-message';
import { toRepoPath } from '../../../foundation/match/repo-path';
import { attemptPatch, type PatchOptions } from '../../../operations/patch/apply-patch';
import { patchWorkingDirectory } from '../../../operations/patch/write-patched';
import { requireClean, requireNoOperation } from '../../../operations/unfinished';
import { cleanUpdate, showCounts } from '../../../operations/update/update';
import { forgetDirstate } from '../../../repository/dirstate/dirstate';
import { retractPhase } from '../../../repository/names/name-writes';
import { resolveSymbol } from '../../../repository/names/names';
import { SECRET } from '../../../repository/names/phases';
import type { Repository } from '../../../repository/repository';
import { requireCommitted } from '../../../repository/require-committed';
import { DEFAULT_BRANCH } from '../../../repository/store/changelog';
import { transact } from '../../../repository/transactions/transaction';
import { setParents, setWorkingBranch } from '../../../repository/workdir/tracking';
import { defineCommand, flag, integer, refuseTogether, text, type Values } from '../../framework/command';
import { authorOptions, dateFrom, editOption, messageFrom, messageOptions } from '../../framework/commit-options';
import { parseSimilarity, similarityOption } from '../tracking/addremove';
import { type AppliedPatch, commitFromWorkingDirectory, commitToStore } from './import-commit';
import { readPatches } from './import-input';

const OPTIONS = {
  strip: integer('p', 'NUM', 'how many folders to take off each name; 1 unless given'),
  base: text('b', 'PATH', ''),
  secret: flag('', 'put the changesets in the secret phase'),
  ...editOption,
  force: flag('f', 'allow uncommitted changes'),
  noCommit: flag('', 'only change the working directory'),
  bypass: flag('', 'commit straight to history, and leave the files alone'),
  partial: flag('', 'commit the hunks that fit, and save the others'),
  exact: flag('', 'apply on the recorded parent, and require the recorded hash'),
  prefix: text('', 'DIR', 'apply in this folder'),
  importBranch: flag('', 'use the recorded branch'),
  ...messageOptions,
  ...authorOptions,
  ...similarityOption,
};

type ImportOptions = Values<typeof OPTIONS>;
/** Commits what a patch has changed. Resolves to undefined if that is nothing. */
type Committer = (applied: AppliedPatch) => Promise<Rev | undefined>;

/** An exported merge stays a merge only if it is applied on its own first parent. */
function chooseParents(
  repo: Repository,
  patch: PatchMessage,
  current: [Rev, Rev],
  isExact: boolean | undefined,
): [Rev, Rev] {
  if (isExact && (!patch.node || !patch.parents.length)) throw new HgError('INPUT', 'not a Mercurial patch');
  if (isExact) return [resolveSymbol(repo, patch.parents[0]!), resolveSymbol(repo, patch.parents[1] ?? 'null')];
  if (!patch.parents[1]) return current;
  const find = (node: ByteString) => attempt(() => resolveSymbol(repo, node), 'UNKNOWN_REVISION', 'HIDDEN_REVISION');
  const [first, second] = patch.parents.slice(0, 2).map(find);
  if (first === undefined || second === undefined) return warnIfNoMerge(repo, current);
  return warnIfNoMerge(repo, first === current[0] ? [first, second] : [current[0], NULL_REV]);
}

function warnIfNoMerge({ ui }: Repository, parents: [Rev, Rev]): [Rev, Rev] {
  if (parents[1] === NULL_REV)
    ui.warn('warning: import the patch as a normal revision\n(use --exact to import the patch as a merge)\n');
  return parents;
}

/** How the names in a patch become paths of the repository. */
function pathMapping({ root, ui }: Repository, options: ImportOptions): PatchOptions {
  const folder = options.prefix ? toRepoPath(root, ui.host.cwd, options.prefix) : '';
  return { strip: parseInteger(options.strip ?? '1')!, prefix: folder && `${folder}/` };
}

/** Applies a series of patches, each on top of the one before. */
class Importer {
  readonly uncommittedMessages: ByteString[] = [];
  /** How many patches have applied only in part. */
  partialCount = 0;
  private parents: [Rev, Rev];

  constructor(
    private readonly repo: Repository,
    private readonly options: ImportOptions,
  ) {
    const { p1, p2 } = repo.context(WORKING_REV);
    this.parents = [p1.rev, p2.rev];
  }

  /** A patch that applies only in part ends its file. */
  async importFile(name: ByteString): Promise<void> {
    const { ui } = this.repo;
    ui.status(name === '-' ? 'applying patch from stdin\n' : `applying ${hidePassword(name)}\n`);
    const before = this.partialCount;
    for (const patch of await readPatches(ui, name)) {
      await this.importPatch(patch);
      if (this.partialCount > before)
        return ui.warn('patch applied partially\n(fix the .rej files and run `hg commit --amend`)\n');
    }
  }

  private async importPatch(patch: PatchMessage): Promise<void> {
    const { repo, options } = this;
    const mapping = pathMapping(repo, options);
    const message = messageFrom(repo.ui, options) || trim(patch.description);
    const parents = chooseParents(repo, patch, this.parents, options.exact);
    requireCommitted(parents);
    const commit = options.bypass
      ? this.patchInMemory(patch, parents, mapping)
      : await this.patchFiles(patch, parents, mapping);
    if (options.noCommit) return this.leaveUncommitted(message);
    const rev = await commit(this.describe(patch, parents, message));
    this.report(patch, rev);
    // The changeset may have been there before.
    if (options.secret && rev !== undefined)
      await transact(repo, 'import', (transaction) => retractPhase(repo, transaction, [rev], SECRET));
    this.parents = [rev ?? parents[0], NULL_REV];
  }

  private patchInMemory(patch: PatchMessage, [parent]: [Rev, Rev], mapping: PatchOptions): Committer {
    const { files, failure } = attemptPatch(this.repo.context(parent), patch.diff, mapping);
    if (failure) throw failure;
    return (applied) =>
      commitToStore(this.repo, applied, files, { branch: this.branchFor(patch), exact: this.options.exact });
  }

  private async patchFiles(patch: PatchMessage, parents: [Rev, Rev], mapping: PatchOptions): Promise<Committer> {
    const { repo, options } = this;
    await this.checkOut(parents, this.branchFor(patch));
    const { paths, failure, isMisfit } = patchWorkingDirectory(
      repo,
      patch.diff,
      mapping,
      parseSimilarity(options.similarity, 0),
    );
    if (failure && !(options.partial && isMisfit)) throw failure;
    if (failure) this.partialCount++;
    return (applied) => commitFromWorkingDirectory(repo, applied, paths, options);
  }

  /** Undefined unless the options ask for the patch's own branch. */
  private branchFor(patch: PatchMessage): ByteString | undefined {
    return this.options.exact || this.options.importBranch ? (patch.branch ?? DEFAULT_BRANCH) : undefined;
  }

  private async checkOut(parents: [Rev, Rev], branch: ByteString | undefined): Promise<void> {
    const { repo } = this;
    if (parents[0] !== this.parents[0]) showCounts(repo, await cleanUpdate(repo, parents[0]));
    if (parents[1] !== this.parents[1]) setParents(repo, ...parents);
    if (branch !== undefined) setWorkingBranch(repo, branch);
  }

  private leaveUncommitted(message: ByteString): void {
    const { ui } = this.repo;
    if (this.options.exact) ui.warn("warning: can't check exact import with --no-commit\n");
    if (message) this.uncommittedMessages.push(message);
    ui.note('applied to working directory\n');
  }

  private describe(patch: PatchMessage, parents: [Rev, Rev], message: ByteString): AppliedPatch {
    const { repo, options } = this;
    return {
      parents,
      message,
      opensEditor: !options.exact && ((options.edit && !options.bypass) || !message),
      user: options.user || patch.user,
      date: dateFrom(repo.ui, options.date || patch.date),
      phase: options.secret ? SECRET : undefined,
    };
  }

  /** Names the new changeset, which for an exact import must have the patch's hash. */
  private report(patch: PatchMessage, rev: Rev | undefined): void {
    const { repo, options } = this;
    if (options.exact && repo.node(rev ?? NULL_REV) !== patch.node)
      throw new HgError('ABORT', 'patch is damaged or loses information');
    repo.ui.note(rev === undefined ? 'applied to working directory\n' : `created ${repo.context(rev).shortName}\n`);
  }
}

/** Without a transaction, a failure must by itself take back what was added and removed. */
async function withTrackingUndone(repo: Repository, work: () => Promise<void>): Promise<void> {
  try {
    await work();
  } catch (error) {
    forgetDirstate(repo);
    throw error;
  }
}

export default defineCommand({
  usage: '[OPTION]... PATCH...',
  summary: 'apply patches, and commit each',
  help: `Reads unified, context and Git patches, the output of export, mails and mailboxes, from a file or an address;
    - is standard input. A hunk that does not fit is saved in FILE.rej. Unless --partial is given, nothing is committed then.`,
  changes: true,
  options: OPTIONS,
  async run({ repo, args, options }) {
    refuseTogether(options, 'noCommit', ['bypass', 'secret']);
    refuseTogether(options, 'exact', ['edit', 'prefix']);
    if (!args.length) throw new HgError('INPUT', 'need at least one patch to import');
    dateFrom(repo.ui, options.date);
    if (parseSimilarity(options.similarity, 0) && options.bypass)
      throw new HgError('INPUT', 'cannot use --similarity with --bypass');
    if (!options.bypass) requireNoOperation(repo);
    if (!options.bypass && (options.exact || !options.force)) requireClean(repo);
    const importer = new Importer(repo, options);
    const names = args.map((given) => (given === '-' ? given : joinPath(options.base ?? '', given)));
    const importAll = async () => {
      for (const name of names) await importer.importFile(name);
    };
    await (options.noCommit ? withTrackingUndone(repo, importAll) : transact(repo, 'import', importAll));
    if (importer.uncommittedMessages.length)
      repo.hg.write('last-message.txt', importer.uncommittedMessages.join('\n* * *\n'));
    return importer.partialCount ? 1 : 0;
  },
});
