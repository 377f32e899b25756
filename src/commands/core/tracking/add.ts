import { type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { matchFiles } from '../../../languages/revset/query';
import { dirstateOf } from '../../../repository/dirstate/dirstate';
import { pathShower } from '../../../repository/workdir/path-display';
import { addFiles, complainOfName, portabilityRule } from '../../../repository/workdir/tracking';
import { walkWorkingFolder } from '../../../repository/workdir/walk';
import { defineCommand } from '../../framework/command';
import { dryRunOption } from '../../framework/commit-options';
import { patternChoice, patternOptions, subreposOption } from '../../framework/common-options';

export default defineCommand({
  usage: '[OPTION]... [FILE]...',
  summary: 'track files from the next commit on',
  help: 'Without names, adds every file that is not ignored. Exits with 1 if a file cannot be added.',
  repository: 'inferred',
  changes: true,
  options: { ...patternOptions, ...subreposOption, ...dryRunOption },
  run({ ui, repo, args, options }) {
    const working = repo.context(WORKING_REV);
    const matcher = matchFiles(working, patternChoice(args, options));
    const show = pathShower(repo, true);
    const dirstate = dirstateOf(repo);
    const named = new Set(matcher.named);
    let isSound = true;
    const onBadFile = (path: RepoPath, reason: string) => {
      ui.warn(`${show(path)}: ${reason}\n`);
      isSound = false;
    };
    const checksCase = portabilityRule(ui) !== 'ignore';
    const found = walkWorkingFolder(repo, matcher, { unknown: true, onBadFile });
    const isNew = (path: RepoPath) => !dirstate.isTracked(path) && (!!found.get(path) || repo.root.has(path));
    const paths = [...found.keys()].filter((path) => named.has(path) || isNew(path)).sort();
    const folded = new Set(Array.from(dirstate.entries.keys(), (path) => ui.encoding.lower(path)));
    for (const path of paths) {
      if (checksCase && folded.has(ui.encoding.lower(path)) && !dirstate.entries.has(path))
        complainOfName(ui, `possible case-folding collision for ${path}`, 'STATE');
      folded.add(ui.encoding.lower(path));
      if (ui.isVerbose || !named.has(path)) ui.status(`adding ${show(path)}\n`, 'ui.addremove.added');
    }
    // Inside a subrepository, `hg`'s warnings name its folder twice.
    const prefix = repo.options.nesting?.prefix ?? '';
    const rejected = options.dryRun ? [] : addFiles(repo, paths, (path) => show(prefix + path));
    return isSound && !rejected.some((path) => named.has(path)) ? 0 : 1;
  },
});
