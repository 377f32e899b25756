/** The diffs that go into patches, and the choice between the plain format and Git's. */
import type { HgDate } from '../../../foundation/base/date-format';
import { asciiLower, parseBoolean } from '../../../foundation/base/strings';
import type { ByteString, RepoPath } from '../../../foundation/base/types';
import { losslessOptions } from '../../../foundation/diff/configured';
import { type FileChange, formatFilePatch, makeFilePatch } from '../../../foundation/diff/file-patch';
import type { DiffOptions } from '../../../foundation/diff/options';
import { isBinary } from '../../../foundation/kernel/texts';
import type { Matcher } from '../../../foundation/match/matcher';
import type { Ui } from '../../../foundation/ui/ui';
import { loadChange, pairFiles } from '../../../repository/changesets/changes';
import type { Context } from '../../../repository/changesets/context';
import { pathCopies } from '../../../repository/changesets/copies';
import { pairPaths } from '../../../repository/changesets/file-pairs';
import { compareContexts } from '../../../repository/changesets/status';
import { extensionSetting } from '../settings';
import { refuse } from './queue';

/** With `auto`, Git's format is used where a plain diff would lose something. */
export type DiffFormat = 'git' | 'plain' | 'auto';

/** `mq.git` decides. Where it leaves room, `--git` and `diff.git` count, and with `keep` the patch's old format. */
export function diffFormatFor(ui: Ui, given: { git?: boolean; wasGit?: () => boolean }): DiffFormat {
  const setting = asciiLower(extensionSetting(ui.config, 'mq.git'));
  const isWanted = given.git || ui.config.value('diff.git');
  if (setting === 'auto') return isWanted ? 'git' : 'auto';
  const isGit = setting === 'keep' ? isWanted || !!given.wasGit?.() : parseBoolean(setting);
  if (isGit === undefined) throw refuse(`mq.git option can be auto/keep/yes/no got ${setting}`);
  return isGit ? 'git' : 'plain';
}

function isBeyondPlainDiff({ before, after, copy }: FileChange): boolean {
  const sides = [before, after].filter((side) => side !== undefined);
  const addsOrRemovesEmptyFile = sides.length === 1 && !sides[0]!.data.length;
  const changesMode = after !== undefined && after.flags !== (before?.flags ?? '');
  return !!copy || addsOrRemovesEmptyFile || changesMode || sides.some(({ data }) => isBinary(data));
}

export function usesGit(format: DiffFormat, base: Context, target: Context, matcher?: Matcher): boolean {
  if (format !== 'auto') return format === 'git';
  return pairFiles(base, target, true, { matcher }).some((pair) => isBeyondPlainDiff(loadChange(base, target, pair)));
}

/** Settings that hide changes, such as `diff.ignorews`, are left out: the patch would lose them. */
export function patchDiffOptions(ui: Ui, git: boolean): Promise<DiffOptions> {
  return losslessOptions(ui.config, git, (message) => ui.warn(message));
}

/** A refreshed patch shows the working directory, not its changeset, whose hash would change the file at every refresh. */
export interface WorkingView {
  date: HgDate;
  /** Tracked files that are gone from the working folder. The patch removes them. */
  missing: RepoPath[];
}

function changesBetween(base: Context, target: Context, tracksCopies: boolean, view?: WorkingView): FileChange[] {
  const status = compareContexts(base, target);
  const added = new Set(status.added);
  // A commit drops `.hgsubstate` along with `.hgsub`, and will do so again when the patch is pushed.
  const isImplied = (path: RepoPath) => path === '.hgsubstate' && status.removed.includes('.hgsub');
  const removed = new Set([...status.removed.filter((path) => !isImplied(path)), ...(view?.missing ?? [])]);
  const copies = new Map([...(tracksCopies ? pathCopies(base, target) : [])].filter(([path]) => added.has(path)));
  const changes = pairPaths([...status.modified, ...added, ...removed], { added, removed, copies }).map((pair) =>
    loadChange(base, target, pair),
  );
  for (const { after } of changes) if (after && view) after.date = view.date;
  return changes;
}

export async function patchDiff(
  base: Context,
  target: Context,
  format: DiffFormat,
  view?: WorkingView,
): Promise<ByteString> {
  const { ui } = base.repo;
  const changes = changesBetween(base, target, format !== 'plain', view);
  const options = await patchDiffOptions(
    ui,
    format === 'git' || (format === 'auto' && changes.some(isBeyondPlainDiff)),
  );
  const names = (view ? [base] : [base, target]).map(({ node, shortName }) => (ui.isDebug ? node : shortName));
  const patches = changes.flatMap((change) => makeFilePatch(change, names, options) ?? []);
  return patches.map((patch) => formatFilePatch(patch)).join('');
}
