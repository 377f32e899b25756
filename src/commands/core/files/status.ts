import { HgError } from '../../../foundation/base/errors';
import type { ByteString, RepoPath } from '../../../foundation/base/types';
import type { Matcher } from '../../../foundation/match/matcher';
import type { Ui } from '../../../foundation/ui/ui';
import { matchFiles } from '../../../languages/revset/query';
import { openFormatter } from '../../../languages/template/formatter';
import type { Context } from '../../../repository/changesets/context';
import { presentPath } from '../../../repository/add-ons';
import { pathCopies } from '../../../repository/changesets/copies';
import {
  type Status,
  STATUS_KINDS,
  STATUS_LETTERS,
  type StatusKind,
  statusToShow,
} from '../../../repository/changesets/status';
import type { Repository } from '../../../repository/repository';
import { pathShower, warnOfBadFiles } from '../../../repository/workdir/path-display';
import { atMostOne, defineCommand, flag, list, text, type Values } from '../../framework/command';
import {
  patternChoice,
  patternOptions,
  print0Option,
  subreposOption,
  templateOption,
} from '../../framework/common-options';
import { chosenSides } from '../history/sides';
import { collapseFolders } from './terse-status';

const OPTIONS = {
  all: flag('A', 'show every file'),
  modified: flag('m', 'show modified files'),
  added: flag('a', 'show added files'),
  removed: flag('r', 'show removed files'),
  deleted: flag('d', 'show missing files'),
  clean: flag('c', 'show clean files'),
  unknown: flag('u', 'show files that are not tracked'),
  ignored: flag('i', 'show ignored files'),
  noStatus: flag('n', 'leave out the letters'),
  terse: text('t', 'LETTERS', 'show a folder in place of its files if all have one of these states, as in -t ui'),
  copies: flag('C', 'show the sources of copies'),
  ...print0Option,
  rev: list('', 'REV', 'compare with this changeset; given twice, compare the two'),
  change: text('', 'REV', 'show what this changeset changed'),
  ...patternOptions,
  ...subreposOption,
  ...templateOption,
};

type Options = Values<typeof OPTIONS>;

const USUAL_KINDS: readonly StatusKind[] = ['modified', 'added', 'removed', 'deleted', 'unknown'];

interface Comparison {
  base: Context;
  target: Context;
  matcher: Matcher;
}

function chosenComparison(repo: Repository, args: ByteString[], options: Options): Comparison {
  const [base, target] = chosenSides(repo, options);
  return { base, target, matcher: matchFiles(target, patternChoice(args, options)) };
}

/** `--quiet` leaves out untracked files, unless their own option asks for them. */
function chosenKinds(ui: Ui, options: Options): StatusKind[] {
  const isShown = (kind: StatusKind) => !ui.isQuiet || (kind !== 'unknown' && kind !== 'ignored');
  const asked = STATUS_KINDS.filter((kind) => options[kind] || (options.all && isShown(kind)));
  return asked.length ? asked : USUAL_KINDS.filter(isShown);
}

function terseLetters(ui: Ui, options: Options): string {
  if (options.terse && options.rev.length) throw new HgError('INPUT', 'cannot use --terse with --rev');
  return options.rev.length ? '' : (options.terse ?? ui.config.value('commands.status.terse'));
}

function findStatus(
  { base, target, matcher }: Comparison,
  kinds: StatusKind[],
  terse: string,
  nests: boolean | undefined,
): Status {
  // Whether a folder can stand for its files depends on the files that are not shown, too.
  const status = statusToShow(base, target, matcher, {
    unknown: kinds.includes('unknown') || !!terse,
    ignored: kinds.includes('ignored') || terse.includes('i'),
    clean: kinds.includes('clean') || !!terse,
    nests,
    onBadFile: warnOfBadFiles(target.repo),
  });
  return terse ? collapseFolders(status, terse) : status;
}

/** Undefined if copies are not shown. */
function findCopies(
  { base, target, matcher }: Comparison,
  options: Options,
): ReadonlyMap<RepoPath, RepoPath> | undefined {
  const isUsual = target.repo.ui.config.value('ui.statuscopies');
  const isWanted = (options.copies ?? isUsual) || options.all;
  if (!isWanted || options.noStatus) return undefined;
  // In a merge, a pending copy may come from the second parent, which `pathCopies` would not look at.
  const isUncommitted = target.isWorking && base.rev === target.p1.rev;
  const copies = isUncommitted ? target.pendingCopies() : pathCopies(base, target, matcher);
  const shown = (path: RepoPath) => presentPath(target.repo, path);
  return new Map(Array.from(copies, ([path, source]) => [shown(path), shown(source)]));
}

/** Returns a function that makes the text for one file, and for the source of its copy. */
function lineFormatter(repo: Repository, hasPatterns: boolean, options: Options) {
  const { ui } = repo;
  const showFile = pathShower(repo, hasPatterns, ui.config.value('commands.status.relative'));
  const showFolder = (folder: RepoPath) => {
    const shown = showFile(folder);
    return shown === '.' ? shown : `${shown}/`;
  };
  const show = (path: RepoPath) => (path.endsWith('/') ? showFolder(path.slice(0, -1)) : showFile(path));
  const end = options.print0 ? '\0' : '\n';
  return (kind: StatusKind, path: RepoPath, source: RepoPath | undefined): ByteString => {
    const label = `status.${kind}`;
    const line =
      ui.label(options.noStatus ? '' : `${STATUS_LETTERS[kind]} `, label) + ui.label(show(path) + end, label);
    return source === undefined ? line : line + ui.label(`  ${show(source)}${end}`, 'status.copied');
  };
}

export default defineCommand({
  usage: '[OPTION]... [FILE]...',
  summary: 'show which files changed',
  help: `Each file has a letter: M modified, A added, R removed, ! missing, ? not tracked, I ignored, C clean.
    Ignored and clean files show only when asked for.`,
  repository: 'inferred',
  options: OPTIONS,
  async run({ ui, repo, args, options }) {
    atMostOne(options, 'rev', 'change');
    const terse = terseLetters(ui, options);
    const comparison = chosenComparison(repo, args, options);
    const kinds = chosenKinds(ui, options);
    const status = findStatus(comparison, kinds, terse, options.subrepos);
    const copies = findCopies(comparison, options);
    const formatLine = lineFormatter(repo, args.length > 0, options);
    const isVerbose = (ui.isVerbose || ui.config.value('commands.status.verbose')) && !ui.isPlain() && !options.print0;
    const unfinished = isVerbose ? (await import('./unfinished-status')).describeUnfinished(repo) : undefined;
    const formatter = await openFormatter(ui, repo, 'status', options.template);
    for (const kind of kinds) {
      for (const path of status[kind]) {
        const source = copies?.get(path);
        const unresolved = unfinished?.takeUnresolved(path) || undefined;
        const fields = { itemtype: 'file', path, status: STATUS_LETTERS[kind], source, unresolved };
        formatter.item({ context: comparison.target, fields }, () => formatLine(kind, path, source));
      }
    }
    unfinished?.write(formatter);
    formatter.end();
  },
});
