/** Predicates that name changesets, or ask for their state. */
import { decodeUserFile } from '../../../foundation/base/encoding';
import { attempt, hasCode, HgError } from '../../../foundation/base/errors';
import { splitLines, trim } from '../../../foundation/base/strings';
import { type ByteString, NULL_REV, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { parseStringPattern } from '../../../foundation/match/string-pattern';
import { bisectSet } from '../../../repository/graph/bisect-state';
import { activeBookmark, bookmarksOf } from '../../../repository/names/bookmarks';
import { branchesOf } from '../../../repository/names/branches';
import { findByPrefix, namespaces, resolveSymbol } from '../../../repository/names/names';
import {
  allSuccessors,
  contentDivergentRevs,
  extinctRevs,
  obsoleteRevs,
  orphanRevs,
  phaseDivergentRevs,
} from '../../../repository/obsolescence/obsolescence';
import { DRAFT, phaseOf, PUBLIC, SECRET } from '../../../repository/names/phases';
import type { Repository } from '../../../repository/repository';
import { listedTags, tagsOf } from '../../../repository/names/tags';
import { hiddenRevs } from '../../../repository/obsolescence/visibility';
import { externalData } from '../../../repository/names/external-data';
import { nameArguments, textOf } from '../../syntax/calls';
import { resolveGiven } from '../../../foundation/vfs/disk';
import {
  type Call,
  changesetsWhere,
  committedOnly,
  expectArguments,
  fixedSet,
  integerOf,
  onlySet,
  onlyText,
  type Predicate,
} from '../call';
import { RevSet, WholeRepository } from '../rev-set';

/** The revision, if the subset has it. The whole repository counts as having the null revision and the working directory. */
export function single(subset: RevSet, rev: Rev | undefined): RevSet {
  const isVirtual = (rev === NULL_REV || rev === WORKING_REV) && subset instanceof WholeRepository;
  return RevSet.of(rev !== undefined && (isVirtual || subset.has(rev)) ? [rev] : []);
}

/** As `resolveSymbol`, where `hg` reports an ambiguous hash as a failed lookup in the changelog. */
export function lookUpSymbol(repo: Repository, symbol: ByteString): Rev {
  const rev = symbol ? attempt(() => resolveSymbol(repo, symbol), 'AMBIGUOUS_REVISION') : undefined;
  if (rev === undefined) throw new HgError('NO_SUCH_FILE', `00changelog@${symbol}: ambiguous identifier`);
  return rev;
}

function byPrefix(repo: Repository, prefix: ByteString): Rev[] {
  const rev = findByPrefix(repo, prefix);
  return typeof rev === 'number' && repo.isVisible(rev) ? [rev] : [];
}

function namedRevs(kind: string, names: [ByteString, Rev][], pattern: ByteString): Rev[] {
  const parsed = parseStringPattern(pattern);
  const found = names.filter(([name]) => parsed.matches(name));
  if (!found.length && parsed.literal !== undefined)
    throw new HgError('UNKNOWN_REVISION', `${kind} '${parsed.literal}' does not exist`);
  return found.map(([, rev]) => rev);
}

const inPhase = (phase: number, summary: string) =>
  fixedSet(summary, ({ repo, subset }) => subset.filter((rev) => phaseOf(repo, rev) === phase));

const troubled = (summary: string, ...sets: ((repo: Repository) => ReadonlySet<Rev>)[]) =>
  fixedSet(summary, ({ repo, subset }) =>
    subset.among(sets.flatMap((set) => [...set(repo)]).filter((rev) => repo.isVisible(rev))),
  );

function onBranch(call: Call): RevSet {
  const tree = onlySet(call);
  if (tree?.type === 'symbol' || tree?.type === 'string') {
    const pattern = parseStringPattern(tree.value);
    if (pattern.literal === undefined || branchesOf(call.repo).has(pattern.literal))
      return changesetsWhere(call, ({ branch }) => pattern.matches(branch));
    if (tree.value.startsWith('literal:'))
      throw new HgError('UNKNOWN_REVISION', `branch '${pattern.literal}' does not exist`);
  }
  const branches = new Set(Array.from(call.evaluate(tree), (rev) => call.repo.context(rev).branch));
  return changesetsWhere(call, ({ branch }) => branches.has(branch));
}

function numberOf(call: Call): Rev {
  const [arg] = expectArguments(call, 1, 1, 'rev requires one argument');
  textOf(arg, 'rev requires a number');
  return integerOf(arg, 'rev expects a number');
}

function exists(repo: Repository, rev: Rev): boolean {
  return rev === WORKING_REV || (rev >= NULL_REV && rev < repo.length && repo.isVisible(rev));
}

const bisect: Predicate = {
  usage: 'state',
  summary: 'By state in a bisection: good, bad, skip, goods, bads, range, pruned, untested, ignored or current.',
  run: (call) => call.subset.among(bisectSet(call.repo, onlyText(call, 'bisect requires a string').toLowerCase())),
};

const tag: Predicate = {
  usage: '[pattern]',
  summary: 'Tagged changesets.',
  run(call) {
    const [name] = expectArguments(call, 0, 1, 'tag takes one or no arguments');
    const pattern = name ? textOf(name, 'the argument to tag must be a string') : 're:^(?!tip$)';
    const known = pattern.startsWith('re:') ? listedTags(call.repo) : tagsOf(call.repo);
    const tags = Array.from(known, ([tag, { rev }]): [ByteString, Rev] => [tag, rev]);
    return call.subset.among(namedRevs('tag', tags, pattern));
  },
};

export const NAME_PREDICATES: Record<string, Predicate> = {
  all: fixedSet('Every changeset.', ({ subset }) => subset.filter((rev) => rev !== NULL_REV && rev !== WORKING_REV)),
  none: fixedSet('The empty set.', () => RevSet.of([])),
  wdir: fixedSet('The working directory.', ({ subset }) => single(subset, WORKING_REV), 0),
  public: inPhase(PUBLIC, 'What has been published, and may no longer be rewritten.'),
  draft: inPhase(DRAFT, 'What is not published yet, but may be pushed and pulled.'),
  secret: inPhase(SECRET, 'What is kept out of pushes, pulls and clones.'),
  _notpublic: fixedSet('', ({ repo, subset }) => subset.filter((rev) => phaseOf(repo, rev) !== PUBLIC)),
  hidden: troubled('Hidden changesets; needs --hidden.', hiddenRevs),
  obsolete: troubled('Changesets that were rewritten or pruned.', obsoleteRevs),
  extinct: troubled('Obsolete changesets with only obsolete descendants.', extinctRevs),
  orphan: troubled('Changesets with an obsolete ancestor.', orphanRevs),
  phasedivergent: troubled('Rewrites of public changesets.', phaseDivergentRevs),
  contentdivergent: troubled('Rival rewrites of one changeset.', contentDivergentRevs),
  unstable: troubled('Orphan and divergent changesets.', orphanRevs, phaseDivergentRevs, contentDivergentRevs),
  successors: {
    usage: 'set',
    summary: 'The set, and all that it was rewritten into.',
    run(call) {
      const nodes = allSuccessors(
        call.repo,
        committedOnly(call.evaluate(onlySet(call))).map((rev) => call.repo.node(rev)),
      );
      return call.subset.among([...nodes].flatMap((node) => call.repo.findRev(node) ?? []));
    },
  },
  bisect,
  bisected: { ...bisect, summary: '' },
  branch: {
    usage: 'pattern or set',
    summary: "Changesets on a branch, or on the set's branches.",
    cost: 10,
    run: onBranch,
  },
  bookmark: {
    usage: '[pattern]',
    summary: 'Bookmarked changesets.',
    run(call) {
      const [name] = expectArguments(call, 0, 1, 'bookmark takes one or no arguments');
      let pattern = name ? textOf(name, 'the argument to bookmark must be a string') : 're:';
      if (pattern === '.') {
        const active = activeBookmark(call.repo);
        if (active === undefined) throw new HgError('UNKNOWN_REVISION', 'no active bookmark');
        pattern = `literal:${active}`;
      }
      return call.subset.among(
        namedRevs('bookmark', [...bookmarksOf(call.repo)], pattern).filter((rev) => rev !== NULL_REV),
      );
    },
  },
  tagged: { ...tag, summary: '' },
  tag,
  named: {
    usage: 'pattern',
    summary: 'Changesets with a name among the bookmarks, tags or branches.',
    run(call) {
      const { repo } = call;
      const [name] = expectArguments(call, 1, 1, 'named requires a namespace argument');
      const given = textOf(name, 'the argument to named must be a string');
      const pattern = parseStringPattern(given);
      const chosen = [...namespaces].filter(([kind]) => pattern.matches(kind));
      if (!chosen.length && pattern.literal !== undefined)
        throw new HgError('UNKNOWN_REVISION', `namespace '${given}' does not exist`);
      const revs = chosen.flatMap(([kind, space]) =>
        [...space.all(repo)].filter((one) => kind !== 'tags' || one !== 'tip').map((one) => space.find(repo, one)!),
      );
      return call.subset.among(revs.filter((rev) => rev !== NULL_REV));
    },
  },
  id: {
    usage: 'prefix',
    summary: 'The changeset whose hash starts with the prefix.',
    run: (call) =>
      RevSet.of(
        byPrefix(
          call.repo,
          call.expandHash(textOf(expectArguments(call, 1, 1, 'id requires one argument')[0], 'id requires a string')),
        ),
      ).and(call.subset),
  },
  nodefromfile: {
    usage: 'path',
    summary: 'The changesets whose hashes a file lists.',
    run(call) {
      const { vfs, cwd } = call.repo.ui.host;
      const path = onlyText(call, 'nodefromfile require a file path');
      try {
        const lines = splitLines(decodeUserFile(vfs.read(resolveGiven(vfs, cwd, path))));
        return call.subset.among(lines.flatMap((line) => byPrefix(call.repo, trim(line))));
      } catch (error) {
        if (!hasCode(error, 'ENOENT', 'EISDIR', 'EACCES')) throw error;
        throw new HgError('ABORT', `cannot open nodes file "${path}": ${error.message.split(':')[0]}`);
      }
    },
  },
  extdata: {
    usage: 'source',
    summary: 'The changesets that a source of the [extdata] section lists.',
    cost: 100,
    run(call) {
      const { source } = nameArguments('extdata', call.args, ['source']);
      const listed = externalData(call.repo, textOf(source, 'extdata takes at least 1 string argument'));
      return call.subset.among(listed.keys());
    },
  },
  rev: {
    usage: 'number',
    summary: 'The changeset with this number, if there is one.',
    run(call) {
      const rev = numberOf(call);
      return call.subset.among(exists(call.repo, rev) ? [rev] : []);
    },
  },
  _rev: {
    summary: '',
    run(call) {
      const rev = numberOf(call);
      if (!exists(call.repo, rev)) throw new HgError('UNKNOWN_REVISION', `unknown revision '${rev}'`);
      return call.subset.among([rev]);
    },
  },
  present: {
    usage: 'set',
    summary: 'The set, or nothing if a name in it is unknown.',
    run(call) {
      try {
        return call.evaluate(onlySet(call), call.subset, call.order);
      } catch (error) {
        if (hasCode(error, 'UNKNOWN_REVISION', 'HIDDEN_REVISION')) return RevSet.of([]);
        throw error;
      }
    },
  },
  revset: {
    usage: 'set',
    summary: 'The set, never taken for a name.',
    run: (call) => call.evaluate(onlySet(call), call.subset, call.order),
  },
  bundle: fixedSet('Changesets of the bundle that -R names.', ({ repo, subset }) => {
    const { bundleRevs } = repo.options;
    if (!bundleRevs) throw new HgError('ABORT', 'no bundle provided - specify with -R');
    return subset.among(bundleRevs);
  }),
};
