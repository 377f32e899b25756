import { NULL_REV, type RepoPath } from '../../../foundation/base/types';
import { querySingle } from '../../../languages/revset/query';
import { wasRemovedBeforeMerge } from '../../../repository/changesets/changes';
import { Changeset, type Context } from '../../../repository/changesets/context';
import { compareContexts } from '../../../repository/changesets/status';
import { commonAncestorHeads } from '../../../repository/graph/graph';
import { requireCommitted } from '../../../repository/require-committed';
import { defineCommand, flag } from '../../framework/command';

type Fate = 'added' | 'removed' | 'merged' | 'salvaged' | 'touched';

const nodeIn = ({ manifest }: Changeset, path: RepoPath) => manifest.get(path)?.node;

/** Undefined where the merge only took over what one side did. */
function fateInMerge(merge: Changeset, bases: Changeset[], path: RepoPath): Fate | undefined {
  const { p1, p2 } = merge;
  const own = nodeIn(merge, path);
  if (!own) return wasRemovedBeforeMerge(p1, p2, path) ? undefined : 'removed';
  const sides = [p1, p2].flatMap((parent) => nodeIn(parent, path) ?? []);
  if (!sides.length) return 'added';
  if (sides.length === 1 && bases.some((base) => base.has(path))) return 'salvaged';
  if (sides.includes(own)) return undefined;
  const changedSides = new Set(sides.filter((node) => bases.some((base) => nodeIn(base, path) !== node)));
  return changedSides.size > 1 ? 'merged' : 'touched';
}

function fatesInMerge(merge: Changeset): Map<RepoPath, Fate> {
  const { repo, p1, p2 } = merge;
  const heads = commonAncestorHeads(repo, p1.rev, p2.rev);
  const bases = (heads.length ? heads : [NULL_REV]).map((rev) => new Changeset(repo, rev));
  const fates = new Map<RepoPath, Fate>();
  for (const { path } of [p1, p2].flatMap(({ manifest }) => manifest.changesTo(merge.manifest))) {
    const fate = fateInMerge(merge, bases, path);
    if (fate) fates.set(path, fate);
  }
  return fates;
}

function fatesIn(context: Context): Map<RepoPath, Fate> {
  if (context.parents.length > 1) {
    requireCommitted([context.rev]);
    return fatesInMerge(new Changeset(context.repo, context.rev));
  }
  const { added, modified, removed } = compareContexts(context.p1, context);
  const all = (paths: RepoPath[], fate: Fate) => paths.map((path) => [path, fate] as const);
  return new Map([...all(added, 'added'), ...all(modified, 'touched'), ...all(removed, 'removed')]);
}

/** The source of a copy, and the parent that has the version that was copied. */
function copyOf(context: Context, path: RepoPath): { parent: string; source: RepoPath } | undefined {
  if (!(context instanceof Changeset)) {
    const source = context.pendingCopies().get(path);
    return source === undefined ? undefined : { parent: 'p1', source };
  }
  const filelog = context.repo.store.filelog(path);
  const source = filelog.copySource(filelog.rev(nodeIn(context, path)!));
  const at = source ? context.parents.findIndex((parent) => nodeIn(parent, source.path) === source.node) : -1;
  return source && at >= 0 ? { parent: `p${at + 1}`, source: source.path } : undefined;
}

export default defineCommand({
  usage: '[--compute] REV',
  summary: 'show what a changeset did to each file',
  help: 'Only an experimental format of Mercurial stores this list, so there is nothing to show without --compute.',
  argumentCount: [1, 1],
  options: { compute: flag('', 'work it out from the manifests') },
  run({ ui, repo, args: [spec], options }) {
    const context = querySingle(repo, spec);
    if (!options.compute) return;
    const fates = fatesIn(context);
    for (const path of [...fates.keys()].sort()) {
      const { parent = '', source = '' } = (context.has(path) && copyOf(context, path)) || {};
      ui.write(`${fates.get(path)!.padEnd(8)} ${parent.padStart(2)}: ${path}, ${source};\n`);
    }
  },
});
