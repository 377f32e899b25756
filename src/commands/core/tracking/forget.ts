import { HgError } from '../../../foundation/base/errors';
import { type ByteString, type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { choose } from '../../../foundation/ui/prompt';
import type { Ui } from '../../../foundation/ui/ui';
import { matchFiles } from '../../../languages/revset/query';
import { dirstateOf } from '../../../repository/dirstate/dirstate';
import { pathShower } from '../../../repository/workdir/path-display';
import { leadsSomewhere } from '../../../repository/workdir/working-files';
import { untrack } from '../../../repository/workdir/tracking';
import { atMostOne, defineCommand, flag } from '../../framework/command';
import { dryRunOption } from '../../framework/commit-options';
import { patternChoice, patternOptions } from '../../framework/common-options';

const ANSWERS = [
  '&Yes, forget this file',
  '&No, skip this file',
  '&Skip remaining files',
  'Include &all remaining files',
  '&? (display help)',
];

/** `&` marks the key of an answer. */
const explainAnswer = (label: string) =>
  `${label[label.indexOf('&') + 1]!} - ${label.replace('&', '')}\n`.toLowerCase();

async function askAbout(ui: Ui, name: ByteString): Promise<string> {
  for (;;) {
    const answer = await choose(ui, `forget ${name} [Ynsa?]`, ANSWERS, 'y');
    if (answer !== '?') return answer;
    ui.write(ANSWERS.map(explainAnswer).join(''));
  }
}

async function askForEach(ui: Ui, paths: RepoPath[], show: (path: RepoPath) => ByteString): Promise<RepoPath[]> {
  const chosen: RepoPath[] = [];
  for (const [at, path] of paths.entries()) {
    const answer = await askAbout(ui, show(path));
    if (answer === 's') break;
    if (answer === 'a') return [...chosen, ...paths.slice(at)];
    if (answer === 'y') chosen.push(path);
  }
  return chosen;
}

export default defineCommand({
  usage: '[OPTION]... FILE...',
  summary: 'stop tracking files, and leave them in place',
  help: 'History keeps the files. To undo this before a commit, add them again.',
  repository: 'inferred',
  changes: true,
  options: { interactive: flag('i', 'ask about each file'), ...patternOptions, ...dryRunOption },
  async run({ ui, repo, args, options }) {
    if (!args.length) throw new HgError('INPUT', 'no files specified');
    const working = repo.context(WORKING_REV);
    const matcher = matchFiles(working, patternChoice(args, options));
    atMostOne(options, 'dryRun', 'interactive');
    const show = pathShower(repo, true);
    let isSound = true;
    const { modified, added, deleted, clean } = working.statusSince(working.p1, matcher, {
      clean: true,
      onBadFile(path, reason) {
        ui.warn(`${show(path)}: ${reason}\n`);
        isSound = false;
      },
    });
    for (const path of matcher.named) {
      if (dirstateOf(repo).entries.has(path) || repo.root.hasFolder(path)) continue;
      if (leadsSomewhere(repo.root, path)) ui.warn(`not removing ${show(path)}: file is already untracked\n`);
      isSound = false;
    }
    const tracked = [...modified, ...added, ...deleted, ...clean].sort();
    for (const path of options.interactive ? await askForEach(ui, tracked, show) : tracked) {
      if (ui.isVerbose || options.interactive || !matcher.named.includes(path))
        ui.status(`removing ${show(path)}\n`, 'ui.addremove.removed');
      if (!options.dryRun) untrack(repo, path);
    }
    return isSound ? 0 : 1;
  },
});
