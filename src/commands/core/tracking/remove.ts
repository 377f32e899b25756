import { HgError } from '../../../foundation/base/errors';
import { WORKING_REV } from '../../../foundation/base/types';
import { matchFiles } from '../../../languages/revset/query';
import { dirstateOf } from '../../../repository/dirstate/dirstate';
import { pathShower, warnOfBadFiles } from '../../../repository/workdir/path-display';
import { untrack } from '../../../repository/workdir/tracking';
import { WorkingFiles } from '../../../repository/workdir/working-files';
import { dryRunOption } from '../../framework/commit-options';
import { defineCommand, flag } from '../../framework/command';
import { patternChoice, patternOptions, subreposOption } from '../../framework/common-options';

export default defineCommand({
  usage: '[OPTION]... FILE...',
  summary: 'delete files, and stop tracking them from the next commit on',
  help: 'Modified and newly added files are left alone unless forced. Exits with 1 if a file is not removed.',
  repository: 'inferred',
  changes: true,
  options: {
    after: flag('A', 'record files that are missing already'),
    force: flag('f', 'delete modified files too, and forget added ones'),
    ...subreposOption,
    ...patternOptions,
    ...dryRunOption,
  },
  run({ ui, repo, args, options }) {
    if (!args.length && !options.after) throw new HgError('INPUT', 'no files specified');
    const working = repo.context(WORKING_REV);
    const [matcher, show, dirstate] = [
      matchFiles(working, patternChoice(args, options)),
      pathShower(repo, true),
      dirstateOf(repo),
    ];
    const { modified, added, deleted, clean } = working.statusSince(working.p1, matcher, {
      clean: true,
      onBadFile: warnOfBadFiles(repo),
    });
    const strangers = matcher.named.filter((path) => path && !dirstate.entries.has(path) && !dirstate.hasFolder(path));
    const complaints = strangers
      .filter((path) => repo.root.has(path))
      .map(
        (path) =>
          `not removing ${show(path)}: ${repo.root.hasFolder(path) ? 'no tracked files' : 'file is untracked'}\n`,
      );
    const spared = options.force ? [] : [...modified, ...added, ...(options.after ? clean : [])];
    for (const path of spared) {
      const reason = added.includes(path)
        ? "file has been marked for add (use 'hg forget' to undo add)"
        : 'file is modified (use -f to force removal)';
      if (!options.after || ui.isVerbose || matcher.named.includes(path))
        complaints.push(`not removing ${show(path)}: ${options.after ? 'file still exists' : reason}\n`);
    }
    const isSpared = new Set(spared);
    const files = new WorkingFiles(repo);
    for (const path of [...modified, ...added, ...deleted, ...clean].filter((one) => !isSpared.has(one)).sort()) {
      if (ui.isVerbose || !matcher.named.includes(path)) ui.status(`removing ${show(path)}\n`, 'ui.addremove.removed');
      if (options.dryRun) continue;
      if (!options.after && !added.includes(path) && !deleted.includes(path)) files.remove(path);
      untrack(repo, path);
    }
    for (const complaint of complaints) ui.warn(complaint);
    return strangers.length || spared.length ? 1 : 0;
  },
});
