/** One subrepository, seen from its parent. */
import { HgError } from '../../../foundation/base/errors';
import { joinPath, pathBelow } from '../../../foundation/base/paths';
import { asNode, type ByteString, NULL_NODE, type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { ALL_FILES, type Matcher } from '../../../foundation/match/matcher';
import { checkPath } from '../../../foundation/match/repo-path';
import type { Folder } from '../../../foundation/vfs/folder';
import { addOnsByName } from '../../../repository/add-ons';
import type { Context } from '../../../repository/changesets/context';
import { type Pin, pinsOf } from '../../../repository/changesets/subrepo-pins';
import { configFiles, type Layout, readLayout } from '../../../repository/layout';
import { openAtOnce, uiForPeer } from '../../../repository/open-repository';
import type { Repository } from '../../../repository/repository';
import { createRepositoryFiles, requirementsFor } from '../../../repository/store/format';
import { EXTENSIONS } from '../../framework/extension-set';
import { owners, writePaths } from './sources';

/** Has a line of `REVISION PATH` for each subrepository. */
export const STATE_FILE = '.hgsubstate';

/** The open subrepositories of each parent. */
const opened = new WeakMap<Layout, Map<RepoPath, Repository>>();

export class Subrepo {
  /** The path from the outermost repository. */
  readonly name: RepoPath;

  constructor(
    readonly parent: Repository,
    readonly path: RepoPath,
    readonly pin: Pin,
  ) {
    this.name = joinPath(owners.get(parent.layout)?.name ?? '', path);
  }

  /** Whether it is a Git or Subversion checkout. Their pins are kept, but their files are never touched. */
  get isForeign(): boolean {
    return this.pin.kind === 'git' || this.pin.kind === 'svn';
  }

  get exists(): boolean {
    return !this.isForeign && this.parent.root.hasFolder(`${this.path}/.hg`);
  }

  checkAllowed(): void {
    const { parent, path, pin } = this;
    const { ui, root } = parent;
    const hint = "see 'hg help config.subrepos' for details";
    if (/^~|\$/.test(path) || path.split('/').some((part) => !part || part === '.'))
      throw new HgError('ABORT', `subrepo path contains illegal component: ${path}`);
    checkPath(root, path);
    if (root.stat(path)?.kind === 'symlink') throw new HgError('ABORT', `subrepo '${path}' traverses symbolic link`);
    if (!ui.config.value('subrepos.allowed')) throw new HgError('ABORT', 'subrepos not enabled', hint);
    const isKnown = /^(hg|git|svn)$/.test(pin.kind);
    const hasSetting = isKnown || ui.config.section('subrepos').has(`${pin.kind}:allowed`);
    if (!hasSetting || !ui.config.value('subrepos.*:allowed', pin.kind))
      throw new HgError('ABORT', `${pin.kind} subrepos not allowed`, hint);
    if (!isKnown) throw new HgError('ABORT', `unknown subrepo type ${pin.kind}`);
  }

  private create(hg: Folder): void {
    createRepositoryFiles(hg, requirementsFor(this.parent.ui.config));
    writePaths(this, hg);
  }

  private load(): Repository {
    const { parent, path } = this;
    this.checkAllowed();
    const root = parent.root.folder(path);
    // To `hg`, a file in a repository's place is a bundle.
    if (parent.root.stat(path)?.kind === 'file') throw new HgError('ABORT', 'cannot create new bundle repository');
    if (!this.exists) this.create(root.folder('.hg'));
    const layout = readLayout(root.vfs, root.path);
    const ui = uiForPeer(parent.ui, configFiles(layout));
    for (const [key, value] of parent.ui.config.items('ui'))
      if (key === 'commitsubrepos') ui.config.set('ui', key, value);
    return openAtOnce(ui, layout, { storesCaches: true, nesting: { prefix: `${this.name}/` } });
  }

  get repo(): Repository {
    return this.open();
  }

  /** Checks that it is allowed, and creates an empty repository if there is none. */
  open(): Repository {
    const { parent, path } = this;
    const known = opened.get(parent.layout) ?? new Map<RepoPath, Repository>();
    opened.set(parent.layout, known);
    let repo = known.get(path);
    if (!repo) {
      repo = this.load();
      known.set(path, repo);
      EXTENSIONS.of(repo.ui.host).attach(repo);
    }
    owners.set(repo.layout, this);
    return repo;
  }

  /** Call after its `.hg` folder was replaced. */
  reopen(): void {
    opened.get(this.parent.layout)?.delete(this.path);
  }

  /** The pinned changeset, if it is here. */
  get pinned(): Context | undefined {
    const { unfiltered } = this.repo;
    const rev = unfiltered.findRev(asNode(this.pin.revision) || NULL_NODE);
    return rev === undefined ? undefined : unfiltered.context(rev);
  }

  get checkedOut(): ByteString {
    if (this.isForeign) return this.pin.revision;
    return this.repo.context(WORKING_REV).p1.node;
  }

  /** As in `hg`, looking into a missing one creates it, where that can be done. */
  get isReachable(): boolean {
    return this.exists || (!this.isForeign && !this.parent.options.whyReadOnly);
  }

  private isEdited(countsMissing: boolean): boolean {
    if (!this.isReachable) return false;
    const { repo } = this;
    const working = repo.context(WORKING_REV);
    const { p1, parents, branch } = working;
    const { modified, added, removed, deleted } = working.statusSince(p1, ALL_FILES, {});
    return (
      parents.length > 1 ||
      branch !== p1.branch ||
      modified.length + added.length + removed.length + (countsMissing ? deleted.length : 0) > 0 ||
      subreposOf(working).some((inner) => inner.differs(countsMissing)) ||
      [...addOnsByName(repo)].some(([name, addOn]) => name !== 'subrepos' && addOn.otherChanges?.().length)
    );
  }

  /** Whether it has edits, or has another changeset checked out than its pin names. */
  differs(countsMissing: boolean): boolean {
    const { revision } = this.pin;
    if (this.isForeign) return false;
    return (this.isReachable ? this.checkedOut : NULL_NODE) !== revision || this.isEdited(countsMissing);
  }

  get hasEdits(): boolean {
    return this.isEdited(false);
  }

  get isChanged(): boolean {
    return this.differs(false);
  }

  get complaint(): ByteString {
    return `uncommitted changes in subrepository "${this.name}"`;
  }

  /** The same choice of files, for paths from the subrepository's root. */
  narrow(matcher: Matcher): Matcher {
    const { path } = this;
    const named = matcher.named.flatMap((name) => pathBelow(path, name) || []);
    const isWhole = matcher.kind === 'all' || (matcher.kind === 'prefix' && matcher.matches(path));
    return {
      kind: isWhole ? 'all' : matcher.kind,
      // Where the subrepository itself is named, a name that is not found gets no message.
      named: isWhole && named.length && matcher.named.includes(path) ? ['', ...named] : named,
      matches: (inner) => matcher.matches(`${path}/${inner}`),
      mayMatchBelow: (folder) => matcher.mayMatchBelow(`${path}/${folder}`),
    };
  }

  holds(path: RepoPath): boolean {
    return path.startsWith(`${this.path}/`);
  }

  isNamedBy({ named }: Matcher): boolean {
    return named.some((name) => pathBelow(this.path, name) !== undefined);
  }

  /** Runs `work` with its files named from its own root, as a merge does. */
  async fromInside<Result>(work: () => Promise<Result>): Promise<Result> {
    const nesting = this.repo.options.nesting!;
    const { prefix } = nesting;
    nesting.prefix = '';
    try {
      return await work();
    } finally {
      nesting.prefix = prefix;
    }
  }

  /** Adds the subrepository's name to a failure that does not name an inner one already. */
  private blamed(error: unknown): unknown {
    if (!(error instanceof HgError) || error.code === 'NO_REPOSITORY' || error.code === 'UNKNOWN_REVISION')
      return error;
    if (error.message.includes('(in subrepository')) return error;
    return new HgError('ABORT', `${error.message} (in subrepository "${this.name}")`, error.hint);
  }

  async blame<Result>(work: () => Promise<Result>): Promise<Result> {
    return work().catch((error: unknown) => {
      throw this.blamed(error);
    });
  }

  blameNow<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      throw this.blamed(error);
    }
  }
}

export function subreposOf(context: Context): Subrepo[] {
  return Array.from(pinsOf(context), ([path, pin]) => new Subrepo(context.repo, path, pin));
}

export function writePins({ root }: Repository, revisions: ReadonlyMap<RepoPath, ByteString>): void {
  const lines = [...revisions.keys()]
    .sort()
    .map((path) => (revisions.get(path) ? `${revisions.get(path)} ${path}\n` : ''));
  root.write(STATE_FILE, lines.join(''));
}
