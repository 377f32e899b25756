import { HgError } from '../../../foundation/base/errors';
import type { RepoPath } from '../../../foundation/base/types';
import { pathCopies } from '../../../repository/changesets/copies';
import { STATUS_KINDS, STATUS_LETTERS, statusToShow } from '../../../repository/changesets/status';
import { matchFiles, queryPair, querySingle } from '../../../languages/revset/query';
import { openFormatter } from '../../../languages/template/formatter';
import { atMostOne, defineCommand, flag, list, text } from '../../framework/command';
import {
  patternChoice,
  patternOptions,
  print0Option,
  subreposOption,
  templateOption,
} from '../../framework/common-options';
import { pathShower, warnOfBadFiles } from '../../../repository/workdir/path-display';
import { collapseFolders } from './terse-status';

export default defineCommand({
  usage: '[OPTION]... [FILE]...',
  summary: 'show which files changed',
  help: `Each file has a letter: M modified, A added, R removed, ! missing, ? not tracked, I ignored, C clean.
    Ignored and clean files show only when asked for.`,
  repository: 'inferred',
  options: {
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
  },
  async run({ ui, repo, args, options }) {
    atMostOne(options, 'rev', 'change');
    if (options.terse && options.rev.length) throw new HgError('INPUT', 'cannot use --terse with --rev');
    const terse = options.rev.length ? '' : (options.terse ?? ui.config.value('commands.status.terse'));
    const changed = options.change ? querySingle(repo, options.change) : undefined;
    const [base, target] = changed ? [changed.p1, changed] : queryPair(repo, options.rev);
    const isLoud = (kind: string) => !ui.isQuiet || (kind !== 'unknown' && kind !== 'ignored');
    const asked = STATUS_KINDS.filter((kind) => options[kind] || (options.all && isLoud(kind)));
    const kinds = asked.length ? asked : STATUS_KINDS.slice(0, 5).filter(isLoud);

    const matcher = matchFiles(target, patternChoice(args, options));
    const wanted = {
      unknown: kinds.includes('unknown') || !!terse,
      ignored: kinds.includes('ignored') || terse.includes('i'),
      clean: kinds.includes('clean') || !!terse,
    };
    const full = statusToShow(base, target, matcher, {
      ...wanted,
      nests: options.subrepos,
      onBadFile: warnOfBadFiles(repo),
    });
    const status = terse ? collapseFolders(full, terse) : full;
    const showsCopies = (options.copies ?? ui.config.value('ui.statuscopies')) || options.all;
    // In a merge, a pending copy may come from the second parent.
    const isUncommitted = target.isWorking && base.rev === target.p1.rev;
    const copies =
      !showsCopies || options.noStatus
        ? undefined
        : isUncommitted
          ? target.pendingCopies()
          : pathCopies(base, target, matcher);
    const showFile = pathShower(repo, args.length > 0, ui.config.value('commands.status.relative'));
    const show = (path: RepoPath) =>
      path.endsWith('/') ? showFile(path.slice(0, -1)).replace(/.$/s, '$&/') || '.' : showFile(path);
    const isVerbose = (ui.isVerbose || ui.config.value('commands.status.verbose')) && !ui.isPlain() && !options.print0;
    const unfinished = isVerbose ? (await import('./unfinished-status')).describeUnfinished(repo) : undefined;
    const end = options.print0 ? '\0' : '\n';
    const formatter = await openFormatter(ui, repo, 'status', options.template);
    for (const kind of kinds) {
      for (const path of status[kind]) {
        const [letter, source] = [STATUS_LETTERS[kind], copies?.get(path)];
        formatter.item(
          {
            context: target,
            fields: {
              itemtype: 'file',
              path,
              status: letter,
              source,
              unresolved: unfinished?.unresolved.delete(path) || undefined,
            },
          },
          () => {
            const line =
              ui.label(options.noStatus ? '' : `${letter} `, `status.${kind}`) +
              ui.label(show(path) + end, `status.${kind}`);
            return source === undefined ? line : line + ui.label(`  ${show(source)}${end}`, 'status.copied');
          },
        );
      }
    }
    unfinished?.write(formatter);
    formatter.end();
  },
});
