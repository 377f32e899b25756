import { HgError } from '../../../foundation/base/errors';
import { joinPath } from '../../../foundation/base/paths';
import { parseInteger, trim } from '../../../foundation/base/strings';
import { type ByteString, NULL_REV, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { hasScheme } from '../../../foundation/config/paths';
import {
  parsePatchMessage,
  type PatchMessage,
  readPatchText,
  splitPatches,
} from '../../../foundation/diff/patch-message';
import { exactFiles } from '../../../foundation/match/matcher';
import { toRepoPath } from '../../../foundation/match/repo-path';
import { applyPatch, type PatchResult } from '../../../operations/patch/apply-patch';
import { commitChangeset, commitWorkingDirectory } from '../../../operations/commit/commit';
import { editCommitMessage } from '../../../operations/commit/commit-message';
import { requireClean, requireNoOperation } from '../../../operations/unfinished';
import { cleanUpdate, showCounts } from '../../../operations/update/update';
import { writePatched } from '../../../operations/patch/write-patched';
import { Changeset } from '../../../repository/changesets/context';
import { resolveSymbol } from '../../../repository/names/names';
import { SECRET } from '../../../repository/names/phases';
import type { Repository } from '../../../repository/repository';
import { DEFAULT_BRANCH } from '../../../repository/store/changelog';
import { addAndRemove } from '../../../repository/workdir/add-remove';
import { currentDate, requireUser } from '../../../repository/workdir/identity';
import { setParents, setWorkingBranch } from '../../../repository/workdir/tracking';
import { transact } from '../../../repository/transactions/transaction';
import { defineCommand, flag, refuseTogether, text, type Values } from '../../framework/command';
import { parseSimilarity, similarityOption } from '../tracking/addremove';
import {
  authorOptions,
  dateFrom,
  editOption,
  messageFrom,
  messageOptions,
  readInputFile,
} from '../../framework/commit-options';

const OPTIONS = {
  strip: text('p', 'NUM', 'how many folders to take off each name; 1 unless given'),
  base: text('b', 'PATH', ''),
  secret: flag('', 'put the changesets in the secret phase'),
  ...editOption,
  force: flag('f', 'allow uncommitted changes'),
  noCommit: flag('', 'only change the working directory'),
  bypass: flag('', 'commit without touching the working directory'),
  partial: flag('', 'commit even if some hunks are rejected'),
  exact: flag('', 'apply on the recorded parent, and require the recorded hash'),
  prefix: text('', 'DIR', 'apply in this folder'),
  importBranch: flag('', 'use the recorded branch'),
  ...messageOptions,
  ...authorOptions,
  ...similarityOption,
};

type ImportOptions = Values<typeof OPTIONS>;

/** A merge keeps its second parent if it is applied on its own first one. */
function chooseParents(
  repo: Repository,
  patch: PatchMessage,
  current: [Rev, Rev],
  isExact: boolean | undefined,
): [Rev, Rev] {
  if (isExact && (!patch.node || !patch.parents.length)) throw new HgError('INPUT', 'not a Mercurial patch');
  if (isExact) return [resolveSymbol(repo, patch.parents[0]!), resolveSymbol(repo, patch.parents[1] ?? 'null')];
  const [first, second] = patch.parents.map((node) => repo.findRev(node));
  if (second === undefined || first === undefined) return current;
  if (first === current[0]) return [first, second];
  repo.ui.warn('warning: import the patch as a normal revision\n(use --exact to import the patch as a merge)\n');
  return [current[0], NULL_REV];
}

class Importer {
  readonly uncommittedMessages: ByteString[] = [];
  hasRejects = false;
  private parents: [Rev, Rev];

  constructor(
    private readonly repo: Repository,
    private readonly options: ImportOptions,
  ) {
    const { p1, p2 } = repo.context(WORKING_REV);
    this.parents = [p1.rev, p2.rev];
  }

  async importOne(patch: PatchMessage): Promise<void> {
    const { repo, options } = this;
    const { ui } = repo;
    const strip = parseInteger(options.strip ?? '1');
    if (strip === undefined) throw new HgError('INPUT', `invalid value '${options.strip}' for option -p, expected int`);
    const folder = options.prefix ? toRepoPath(repo.root, ui.host.cwd, options.prefix) : '';
    const parents = chooseParents(repo, patch, this.parents, options.exact);
    const usesBranch = options.exact || options.importBranch;
    if (!options.bypass) {
      if (parents[0] !== this.parents[0]) showCounts(repo, await cleanUpdate(repo, parents[0]));
      if (parents[1] !== this.parents[1]) setParents(repo, ...parents);
      if (usesBranch) setWorkingBranch(repo, patch.branch ?? DEFAULT_BRANCH);
    }
    const result = applyPatch(repo.context(options.bypass ? parents[0] : WORKING_REV), patch.diff, {
      strip,
      prefix: folder && `${folder}/`,
    });
    const similarity = parseSimilarity(options.similarity, 0);
    if (!options.bypass) writePatched(repo, result);
    if (similarity) addAndRemove(repo, exactFiles(result.files.keys()), { similarity, show: (path) => path });
    this.hasRejects = result.rejects.size > 0;
    if (this.hasRejects && (!options.partial || options.bypass)) throw new HgError('STATE', 'patch failed to apply');

    const message = messageFrom(ui, options) || trim(patch.description);
    if (options.noCommit) {
      if (options.exact) ui.warn("warning: can't check exact import with --no-commit\n");
      if (message) this.uncommittedMessages.push(message);
      return ui.note('applied to working directory\n');
    }
    const rev = await this.commit(patch, parents, result, message);
    if (options.exact && repo.node(rev ?? NULL_REV) !== patch.node)
      throw new HgError('ABORT', 'patch is damaged or loses information');
    ui.note(rev === undefined ? 'applied to working directory\n' : `created ${repo.context(rev).shortName}\n`);
    this.parents = [rev ?? parents[0], NULL_REV];
  }

  private async commit(
    patch: PatchMessage,
    parents: [Rev, Rev],
    { files }: PatchResult,
    message: ByteString,
  ): Promise<Rev | undefined> {
    const { repo, options } = this;
    const { ui } = repo;
    const kind = options.bypass ? 'bypass' : `normal.${parents[1] === NULL_REV ? 'normal' : 'merge'}`;
    const edit = !options.exact && ((options.edit && !options.bypass) || !message) ? `import.${kind}` : undefined;
    const given = {
      user: options.user || patch.user,
      date: dateFrom(ui, options.date || patch.date),
      phase: options.secret ? SECRET : undefined,
    };
    if (!options.bypass) {
      const matcher =
        options.exact || parents[1] !== NULL_REV
          ? undefined
          : exactFiles(
              [...files.keys()].filter(
                (path) => repo.context(WORKING_REV).has(path) || repo.context(parents[0]).has(path),
              ),
            );
      return commitWorkingDirectory(repo, { ...given, message, edit, matcher, allowsEmpty: options.partial });
    }
    const parent = new Changeset(repo, parents[0]);
    const branch = options.exact || options.importBranch ? (patch.branch ?? DEFAULT_BRANCH) : parent.branch;
    const facts = {
      user: given.user || (await requireUser(ui)),
      date: given.date ?? currentDate(ui),
      extra: new Map([['branch', ui.encoding.fromLocal(branch)]]),
    };
    const paths = [...files.keys()].sort();
    const status = {
      added: paths.filter((path) => !parent.has(path)),
      modified: paths.filter((path) => files.get(path) && parent.has(path)),
      removed: paths.filter((path) => !files.get(path)),
    };
    const description = edit
      ? await editCommitMessage(repo, { ...facts, description: message, status, parents: [parent] }, edit)
      : message;
    repo.hg.write('last-message.txt', description);
    return transact(repo, 'import', (transaction) =>
      commitChangeset(repo, transaction, {
        ...facts,
        parents,
        paths,
        read: (path) => files.get(path),
        description,
        phase: given.phase,
      }),
    );
  }
}

export default defineCommand({
  usage: '[OPTION]... PATCH...',
  summary: 'apply patches, and commit each',
  help: `Reads unified, context and Git patches, the output of export, mails and mailboxes; - is standard input. A hunk
    that does not fit is saved in FILE.rej. Unless --partial is given, nothing is committed then.`,
  changes: true,
  options: OPTIONS,
  async run({ ui, repo, args, options }) {
    refuseTogether(options, 'noCommit', ['bypass', 'secret']);
    refuseTogether(options, 'exact', ['edit', 'prefix']);
    if (!args.length) throw new HgError('INPUT', 'need at least one patch to import');
    if (parseSimilarity(options.similarity, 0) && options.bypass)
      throw new HgError('INPUT', 'cannot use --similarity with --bypass');
    if (!options.bypass) requireNoOperation(repo, ({ name }) => name === 'merge' && options.force);
    if (!options.bypass && (options.exact || !options.force)) requireClean(repo);
    const importer = new Importer(repo, options);
    const importAll = async () => {
      for (const name of args.map((given) => (given === '-' ? given : joinPath(options.base ?? '', given)))) {
        ui.status(name === '-' ? 'applying patch from stdin\n' : `applying ${name}\n`);
        if (hasScheme(name) && name.includes('://'))
          throw new HgError('UNSUPPORTED', `cannot fetch ${name}`, 'save the patch as a file first');
        const patches = splitPatches(readPatchText(readInputFile(ui, name)))
          .map(parsePatchMessage)
          .filter(({ diff }) => diff);
        if (!patches.length) throw new HgError('INPUT', `${name === '-' ? 'stdin' : name}: no diffs found`);
        for (const patch of patches) {
          await importer.importOne(patch);
          if (importer.hasRejects)
            return ui.warn('patch applied partially\n(fix the .rej files and run `hg commit --amend`)\n');
        }
      }
    };
    await (options.noCommit ? importAll() : transact(repo, 'import', importAll));
    if (importer.uncommittedMessages.length)
      repo.hg.write('last-message.txt', importer.uncommittedMessages.join('\n* * *\n'));
    return importer.hasRejects ? 1 : 0;
  },
});
