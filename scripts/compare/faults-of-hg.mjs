// Where Mercurial 6.3 is no oracle: it crashes, loses what the user had, or does not do what its own help says.
//
// Such a step has no right answer to compare with, so it is counted apart. `applies` gets the `step`, its command `line`,
// the results `theirs` and `ours`, and the names of the `aspects` that differ. docs/compatibility.md shows this list.
import { convertsWithout, damagesStored, ignoresOption, losesContent } from './faults-with-largefiles.mjs';
import { changesContent, leavesBookmarks, refusesSoundPatch } from './faults-with-patches.mjs';

const hasOnly = (aspects, pattern) => aspects.every((aspect) => pattern.test(aspect));

const keepsMoreChangesets = ({ theirs, ours, aspects }) =>
  aspects.some(
    (aspect) =>
      aspect.startsWith('changesets of') &&
      ours.state.aspects.get(aspect)?.length > theirs.state.aspects.get(aspect)?.length,
  );

export const hasCrashed = ({ stderr = '', exitCode }) =>
  /^Traceback \(most|^\*\* (unknown exception|ProgrammingError)|timed out waiting for lock/im.test(stderr) ||
  exitCode < 0;

export const FAULTS_OF_HG = [
  {
    where: 'Any command',
    hg: 'Ends with a traceback, or waits for its own lock.',
    ours: 'Does the work, or says why it cannot.',
    applies: ({ theirs }) => hasCrashed(theirs),
  },
  {
    where: '`qrestore`',
    hg: "Puts a colon before each patch's name in the series, which breaks the queue.",
    ours: 'Restores the series.',
    applies: ({ line, aspects }) => line.startsWith('qrest') && hasOnly(aspects, /\/series$/),
  },
  {
    where: '`copy -f`, `rename -f`',
    hg: 'Deletes the target if it is the source itself, or if the source is missing.',
    ours: 'Leaves the target as it is.',
    applies: ({ theirs, ours }) =>
      /: deleted in working directory$/m.test(theirs.stderr) &&
      [...ours.state.files].some(([path, { kind }]) => kind !== 'directory' && !theirs.state.files.has(path)),
  },
  {
    where: '`copy`, `rename` with `--at-rev` and `--dry-run`',
    hg: 'Rewrites the changeset.',
    ours: 'Changes nothing.',
    applies: ({ line, theirs }) => /--at-r/.test(line) && / (-n|--dry)/.test(line) && theirs.exitCode === 0,
  },
  {
    where: '`revert -r`',
    hg: 'Stops halfway at a renamed file whose old name the changeset lacks.',
    ours: 'Reverts every file.',
    applies: ({ line, theirs }) => line.startsWith('rev') && /: not found in manifest$/m.test(theirs.stderr),
  },
  {
    where: '`revert -r null`',
    hg: 'Deletes a modified file with no backup.',
    ours: 'Keeps a backup.',
    applies: ({ line, theirs, aspects }) =>
      /^reve.*(-r |--rev[ =])(null|0{12,40})( |$)/.test(line) &&
      aspects.some((aspect) => aspect.endsWith('.orig') && !theirs.state.aspects.has(aspect)),
  },
  {
    where: '`import`',
    hg: 'Finds no patch in a mail with attachments. Refuses a patch that was saved with CRLF, or that puts a file in the place of a folder.',
    ours: 'Applies them.',
    applies: refusesSoundPatch,
  },
  {
    where: '`import`, `transplant`, `email`',
    hg: 'Changes content without a word: drops carriage returns, converts a binary file under `patch.eol`, ignores `email --git`, leaves out a malformed list of addresses, applies a Git delta that does not fit, and with `--bypass` forgets the first of two changes to a file.',
    ours: 'Keeps the bytes, and refuses such a list or delta.',
    applies: changesContent,
  },
  {
    where: '`rebase --dry-run`, `--confirm`',
    hg: 'Discards uncommitted changes if their parent is the destination or after a conflict, and strips copies that an earlier rebase made.',
    ours: 'Leaves both.',
    applies: ({ theirs, aspects }) =>
      /^starting (dry-run|in-memory) rebase/m.test(theirs.stdout) &&
      aspects.some((aspect) => /^(dirstate|changesets) of|^file (?!.*\.hg\/)/.test(aspect)) &&
      !/^apply changes.* y?$/m.test(theirs.stdout),
  },
  {
    where: '`unshelve`',
    hg: 'With `-i` and no change chosen, reverts the files to revision 0. At a conflict, makes secret ancestors drafts.',
    ours: 'Leaves the files and the phases.',
    applies: ({ line, theirs, aspects }) =>
      /^(unsh|cont)/.test(line) &&
      (/^no changes to record/m.test(theirs.stdout) ||
        (/^unresolved conflicts/m.test(theirs.stderr) && hasOnly(aspects, /^phases of/))),
  },
  {
    where: '`qpush`',
    hg: 'When it aborts, reverts the uncommitted changes to all files, with no backup.',
    ours: 'Reverts only the files that it patched.',
    applies: ({ line, theirs, aspects }) =>
      theirs.stderr.includes('cleaning up working directory') &&
      / (-[a-z]*f|--(fo|kee))|keepchanges/.test(
        line + (theirs.state.files?.get('rc')?.data ?? '').replace(/\s/g, ''),
      ) &&
      aspects.some((aspect) => /^dirstate of|^file (?!.*\.hg\/)/.test(aspect)),
  },
  {
    where: 'A hook that refuses a strip',
    hg: 'Reports a rollback, yet the changesets are gone, with their bookmarks and later unrelated changesets.',
    ours: 'Takes the strip back.',
    applies: (seen) => /(pretxnclose|changegroup)\S* hook exited/.test(seen.theirs.stderr) && keepsMoreChangesets(seen),
  },
  {
    where: '`histedit --abort` after an empty fold',
    hg: 'Strips the changeset below the edit, and all above it.',
    ours: 'Keeps them.',
    applies: (seen) =>
      /^(histe.* --ab|abort)/.test(seen.line) &&
      seen.theirs.stdout.includes('saved backup bundle') &&
      keepsMoreChangesets(seen),
  },
  {
    where: '`commit`, with `keyword` turned on before `lfs` or `eol`',
    hg: 'Ignores `lfs.track`, and the check for mixed line ends.',
    ours: 'Follows both.',
    applies: ({ line, ours, aspects }) =>
      /^(ci|com)/.test(line) &&
      /^keyword =[^]*^(lfs|eol) =/m.test(ours.state.files.get('rc')?.data ?? '') &&
      (hasOnly(aspects, /lfs\b|requires$/) || ours.stderr.includes('inconsistent newline')),
  },
  {
    where: "A patch's name with `..`",
    hg: "Reads and writes outside the queue's folder.",
    ours: 'Refuses it.',
    applies: ({ ours }) => ours.stderr.includes('lies outside the queue'),
  },
  {
    where: '`bundle`',
    hg: 'Ignores `--branch`, and some parameters of `--type`.',
    ours: 'Follows them, or refuses an unknown one.',
    applies: ({ line, aspects }) =>
      /^bundle .*((?<= )(-b|--bran\w*)[ =]|;(changegroup|revbranchcache|tagsfnodescache)=no|;unknown)/.test(line) &&
      hasOnly(aspects, /^(stdout|stderr|exit code|file [^/]*\.hg)$/),
  },
  {
    where: '`rebase --confirm` with a wrong template',
    hg: 'Rebases, and then reports that no rebase is in progress.',
    ours: 'Rebases, and reports the mistake in the template.',
    applies: ({ theirs, aspects }) =>
      theirs.stdout.includes('apply changes (yn)?') &&
      theirs.stderr.includes('abort: no rebase in progress') &&
      hasOnly(aspects, /^(stderr|exit code)$/),
  },
  {
    where: '`rebase --collapse` of a merge with a parent outside',
    hg: 'Stops halfway if a changeset follows the merge.',
    ours: 'Finishes the collapse.',
    applies: ({ theirs, ours }) =>
      /^rebasing \d[^]*^rebasing \d/m.test(theirs.stdout) &&
      theirs.stderr.includes('abort: outstanding uncommitted merge') &&
      !ours.stderr.includes('outstanding'),
  },
  {
    where: '`rebase --collapse` of applied patches',
    hg: 'Aborts after deleting the patches.',
    ours: 'Makes one patch of them.',
    applies: ({ line, theirs }) => /^(rebase|cont)/.test(line) && theirs.stderr.includes('is already managed'),
  },
  {
    where: '`commit -i`, `record`',
    hg: 'Overwrites or deletes the working file that is the source of a chosen copy.',
    ours: 'Leaves it.',
    applies: ({ theirs, aspects }) =>
      /^(copy|rename) from [^]*^examine changes/m.test(theirs.stdout) &&
      aspects.some((one) => one.startsWith('file ')) &&
      hasOnly(aspects, /^stdout$|^file (?!.*\/\.hg\/)/),
  },
  {
    where: '`histedit` of obsolete changesets',
    hg: 'Stops halfway when those that are left become hidden.',
    ours: 'Finishes the edit.',
    applies: ({ line, theirs }) =>
      line.startsWith('histe') && /^abort: filtered revision '\w{40}'/m.test(theirs.stderr),
  },
  {
    where: 'Options with `largefiles`',
    hg: 'Ignores `cat --template`, `forget --dry-run` and `--interactive`, `remove --force`, and `--after` in a copy.',
    ours: 'Follows them.',
    applies: ignoresOption,
  },
  {
    where: 'Large files',
    hg: 'Overwrites an untracked file with one. Leaves their changes out of `commit --amend`, and existing ones out of `lfconvert`.',
    ours: 'Keeps a backup, the changes and the files.',
    applies: (seen) => losesContent(seen) || convertsWithout(seen),
  },
  {
    where: '`--cwd` outside a repository',
    hg: 'Enters the folder twice, and so misses the repository of the named files.',
    ours: 'Enters it once.',
    applies: ({ line, theirs }) =>
      /^--cwd \.\. (?!.*-R )/.test(line) && /^abort: repository \S+ not found/.test(theirs.stderr),
  },
  {
    where: '`bookmark -f -m` to the same name',
    hg: 'Deletes the bookmark.',
    ours: 'Keeps it.',
    applies: ({ line, aspects }) =>
      /^book.* (?:-f?m|--ren\w*)[ =](\S+) (.* )?\1( |$)/.test(line) && hasOnly(aspects, /\/bookmarks(\.current)?$/),
  },
  {
    where: 'Several patterns',
    hg: 'Refuses a `re:` pattern that starts with flags such as `(?i)`, unless it comes first.',
    ours: 'Takes each pattern by itself.',
    applies: ({ line, theirs }) => line.includes('re:(?') && theirs.stderr.endsWith('abort: invalid pattern\n'),
  },
  {
    where: '`rollback` after `debugupgraderepo --run`',
    hg: 'Deletes every changeset that the upgrade copied.',
    ours: 'Has nothing to roll back.',
    applies: ({ line, theirs, ours }) =>
      line.startsWith('rollb') &&
      ours.stderr.includes('no rollback information') &&
      /rolling back unknown transaction|named branch could not be reset/.test(theirs.stdout + theirs.stderr),
  },
  {
    where: '`qrefresh`, `qfold`',
    hg: 'Of several bookmarks on the patch, leaves some behind on its parent.',
    ours: 'Takes them all along.',
    applies: leavesBookmarks,
  },
  {
    where: '`debuglfput`',
    hg: 'Stores a link to the file, so that the next edit damages the stored content.',
    ours: 'Stores a copy.',
    applies: damagesStored,
  },
  {
    where: '`push --publish`',
    hg: 'Leaves changesets that are already public here as drafts on the peer.',
    ours: 'Publishes them.',
    applies: ({ line, aspects }) =>
      /^push .*--pub/.test(line) &&
      aspects.some((aspect) => aspect.startsWith('phases of')) &&
      hasOnly(aspects, /^(phases of|stderr)/),
  },
  {
    where: '`push -B` of a bookmark that is gone',
    hg: 'Moves other bookmarks to changesets that it did not send, which loses them on the peer.',
    ours: 'Moves those that the peer can follow.',
    applies: ({ line, theirs, aspects }) =>
      /^push .*(-[a-z]*B|--bo)/.test(line) &&
      /^no changes found[^]*^updating bookmark/m.test(theirs.stdout) &&
      aspects.some((aspect) => aspect.endsWith('/bookmarks')) &&
      hasOnly(aspects, /^stdout$|\/bookmarks$/),
  },
  {
    where: '`update` in a sparse checkout',
    hg: 'Deletes a modified file that the new profile leaves out, and overwrites an untracked file with one that arrives.',
    ours: 'Keeps the first, and a backup of the second.',
    applies: ({ theirs, ours, aspects }) =>
      [...ours.state.files.keys()].some((path) => path.endsWith('/.hg/sparse')) &&
      aspects.some(
        (aspect) =>
          /^file (?!.*\/\.hg\/)/.test(aspect) &&
          !theirs.state.aspects.has(aspect) &&
          (aspect.endsWith('.orig') || ours.stdout.includes('temporarily included')),
      ),
  },
  {
    where: '`debugsparse` during a merge',
    hg: 'Deletes the record of open conflicts, with the saved local versions.',
    ours: 'Keeps it.',
    applies: ({ line, theirs, aspects }) =>
      /^(debugsp|add .*(-s|--sp))/.test(line) &&
      hasOnly(aspects, /\.hg\/merge\b/) &&
      aspects.every((aspect) => !theirs.state.aspects.has(aspect)),
  },
  {
    where: "`merge`, after a folder's files moved to the top",
    hg: 'Stops halfway, as it gives a new file of that folder a name that starts with a slash.',
    ours: 'Moves the file to the top.',
    applies: ({ theirs }) => theirs.stderr.includes('abort: path contains illegal component: /'),
  },
];
