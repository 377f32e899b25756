// What hg refuses, and a release of hgwasm did. Programs may rely on it, so it stays.
//
// The entries are like those of faults-of-hg.mjs, and are counted apart in the same way.
const refusedWith =
  (command, refusal) =>
  ({ line, theirs, ours }) =>
    command.test(line) && refusal.test(theirs.stderr) && ours.exitCode !== theirs.exitCode;

export const KEPT_FROM_RELEASES = [
  {
    where: '`archive`, `export -o`',
    hg: 'Refuses a file in a missing folder.',
    ours: 'Makes the folder.',
    applies: ({ line, theirs, ours }) =>
      /^(arch|exp)/.test(line) && theirs.stderr.includes('No such file or directory') && !ours.exitCode,
  },
  {
    where: '`debugbuilddag -m`',
    hg: 'Refuses a second root.',
    ours: 'Starts the file again there.',
    applies: refusedWith(/^debugbuilddag/, /mf@\w{40}: not found in manifest/),
  },
  {
    where: '`fetch -e`',
    hg: 'Takes it for `--ssh`.',
    ours: 'Takes it for `--edit`.',
    applies: ({ line }) => /^fetch( .*)? -[a-z]*e( |$)/.test(line),
  },
  {
    where: 'A large file in a patch',
    hg: 'Refuses to commit the stand-in.',
    ours: 'Commits it.',
    applies: refusedWith(/^(imp|patch|q|transp)/, /is a largefile standin/),
  },
  {
    where: '`histedit --continue` after editing the first changeset of a branch',
    hg: 'Commits it, and then refuses until the working directory is given that branch.',
    ours: 'Goes on.',
    applies: ({ theirs, ours, aspects }) =>
      theirs.stderr.includes('abort: working copy has pending changes') &&
      !ours.stderr.includes('pending changes') &&
      aspects.some((aspect) => aspect.endsWith('.hg/histedit-state')),
  },
  {
    where: 'An editor, after the command removed the current folder',
    hg: 'Aborts.',
    ours: 'Runs it.',
    applies: ({ step, theirs }) =>
      /abort: No such file or directory(?!:)/.test(theirs.stderr) && !theirs.state.files.has(step.cwd),
  },
  {
    where: '`merge --abort`, `abort` during a bisection',
    hg: 'Refuses.',
    ours: 'Aborts the merge.',
    applies: refusedWith(/^(merge .*--ab|abort)/, /bisect in progress/),
  },
  {
    where: '`merge-tools.NAME.checkprompt`',
    hg: 'Ignores it.',
    ours: 'Asks whether the merge worked.',
    applies: ({ line, theirs, ours }) =>
      (line + ours.state.files.get('rc')?.data).includes('checkprompt') &&
      ours.stdout.includes('was merge of') &&
      !theirs.stdout.includes('was merge of'),
  },
  {
    where: '`lfs.track`, `.hglfs`',
    hg: 'Takes only some patterns and predicates.',
    ours: 'Takes any fileset.',
    applies: refusedWith(/^/, /unsupported file pattern/),
  },
  {
    where: '`lfs` without `lfs.url`',
    hg: 'Refuses to push.',
    ours: 'Gives the content to a local target.',
    applies: refusedWith(/^/, /lfs\.url needs to be configured|lfs: unknown url scheme/),
  },
];
