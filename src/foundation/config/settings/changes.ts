/** The settings for comparing, committing, merging and rewriting. */
import { boolean, integer, string, strings } from './definition';

export const CHANGE_SETTINGS = {
  'annotate.ignoreblanklines': boolean(false, 'As annotate -B.'),
  'annotate.ignorews': boolean(false, 'As annotate -w.'),
  'annotate.ignorewsamount': boolean(false, 'As annotate -b.'),
  'annotate.ignorewseol': boolean(false, 'As annotate -Z.'),

  'commands.commit.post-status': boolean(false, 'Run status after each commit.'),
  'commands.commit.report-head-changes': boolean(true, 'Say when a commit creates a new head.'),
  'commands.merge.require-rev': boolean(false, 'Refuse a merge that names no revision.'),
  'commands.resolve.confirm': boolean(false, 'Ask before resolve works on all files.'),
  'commands.resolve.explicit-re-merge': boolean(false, 'Let resolve merge again only with --re-merge.'),
  'commands.resolve.mark-check': string(
    'none',
    'none, warn or abort, when a file with conflict markers is marked as resolved.',
  ),
  'commands.status.relative': boolean(
    undefined,
    'Whether status shows paths from the current folder. By default, as ui.relative-paths says.',
  ),
  'commands.status.skipstates': strings([], 'Unfinished operations that status --verbose leaves out.'),
  'commands.status.terse': string('', 'As status --terse.'),
  'commands.status.verbose': boolean(false, 'Let status always describe an unfinished operation.'),
  'commands.update.check': string(
    undefined,
    'When update takes uncommitted changes along: abort (never), noconflict, linear (the default) or none (always).',
  ),
  'commands.update.requiredest': boolean(false, 'Refuse an update that names no revision.'),

  'decode.*': string(
    undefined,
    'Under Node, a command that filters the files of this pattern when they are checked out.',
  ),
  'encode.*': string(undefined, 'Under Node, a command that filters the files of this pattern before they are stored.'),

  'devel.default-date': string(undefined, 'The date of new changesets, as seconds and offset.'),
  'devel.user.obsmarker': string(undefined, 'The user that new obsolescence markers name.'),

  'diff.git': boolean(false, 'As diff --git.'),
  'diff.ignoreblanklines': boolean(false, 'As diff -B.'),
  'diff.ignorews': boolean(false, 'As diff -w.'),
  'diff.ignorewsamount': boolean(false, 'As diff -b.'),
  'diff.ignorewseol': boolean(false, 'As diff -Z.'),
  'diff.merge': boolean(
    false,
    'In diff -c and log -p, compare a committed merge with the automatic merge of its parents.',
  ),
  'diff.nobinary': boolean(false, 'As diff --no-binary.'),
  'diff.nodates': boolean(false, 'As diff --nodates.'),
  'diff.noprefix': boolean(false, 'As diff --noprefix.'),
  'diff.showfunc': boolean(false, 'As diff -p.'),
  'diff.unified': string(undefined, 'As diff -U. Without it, a change has 3 lines of context.'),
  'diff.word-diff': boolean(false, 'In a coloured diff, mark the words that changed.'),

  'experimental.cleanup-as-archived': boolean(
    false,
    'A rewrite hides the old changesets in the archived phase, if the repository allows it.',
  ),
  'experimental.copytrace': string(
    'on',
    'With off, merges, grafts and rebases follow no copies or renames. With heuristics, they look for renames by name.',
  ),
  'experimental.copytrace.movecandidateslimit': integer(
    100,
    'With heuristics, a file with more likely new names than this is not traced.',
  ),
  'experimental.copytrace.sourcecommitlimit': integer(
    100,
    'With heuristics, fewer draft changesets than this are still traced in full.',
  ),
  'experimental.extendedheader.index': string(
    'none',
    "How many digits of each side's hash a Git diff shows: a number, none, short or full.",
  ),
  'experimental.extendedheader.similarity': boolean(false, 'In a Git diff, say how like its source a copy is.'),
  'experimental.merge.checkpathconflicts': boolean(
    false,
    'Look for files that clash with folders before a merge or an update, and move them aside.',
  ),
  'experimental.directaccess': boolean(
    false,
    'Commands that only read, and update, revert and bookmarks, take the hash of a hidden changeset.',
  ),
  'experimental.directaccess.revnums': boolean(false, 'With experimental.directaccess, they take its number too.'),
  'experimental.evolution': strings(
    [],
    'Which parts of changeset evolution are on: all, or some of createmarkers, allowunstable and exchange.',
  ),
  'experimental.evolution.allowdivergence': boolean(
    undefined,
    'Allow rewriting a changeset that has a successor already.',
  ),
  'experimental.evolution.allowunstable': boolean(
    undefined,
    'Allow rewriting a changeset and leaving its descendants behind.',
  ),
  'experimental.evolution.createmarkers': boolean(
    undefined,
    'Mark rewritten changesets as obsolete, in place of stripping them.',
  ),
  'experimental.evolution.effect-flags': boolean(true, 'Record in each marker what changed.'),
  'experimental.evolution.exchange': boolean(undefined, 'Push and pull obsolescence markers.'),
  'experimental.evolution.report-instabilities': boolean(true, 'Warn of changesets that have become unstable.'),
  'experimental.evolution.track-operation': boolean(true, 'Record in each marker which command made it.'),
  'experimental.removeemptydirs': boolean(true, 'Remove a folder with its last file.'),

  'merge.checkignored': string(
    'abort',
    'abort, warn or ignore, when an update would overwrite an ignored file. The last two keep a backup.',
  ),
  'merge.checkunknown': string('abort', 'The same, for an unknown file.'),
  'merge.followcopies': boolean(true, 'Merge across copies and renames.'),
  'merge.on-failure': string('continue', 'continue, halt or prompt, after a file fails to merge.'),
  'merge.preferancestor': strings(['*'], 'The base to take if there are several. With * each proposes a result.'),
  'merge.strict-capability-check': boolean(
    false,
    'Pass over an internal tool that cannot merge a binary file or a symlink.',
  ),
  'merge-patterns.*': string(undefined, 'The merge tool for the files of this pattern.'),

  'merge-tools.*.args': string(
    '$local $base $other',
    'Its arguments, with $local, $other, $base, $output, $labellocal, $labelother and $labelbase.',
  ),
  'merge-tools.*.binary': boolean(false, 'It can merge binary files.'),
  'merge-tools.*.check': strings([], 'How to doubt its success: changed, conflicts or prompt.'),
  'merge-tools.*.checkchanged': boolean(false, 'As "changed" in check: ask if the file is the same as before.'),
  'merge-tools.*.checkconflicts': boolean(false, 'As "conflicts" in check: fail if markers are left.'),
  'merge-tools.*.checkprompt': boolean(false, 'As "prompt" in check: always ask.'),
  'merge-tools.*.disabled': boolean(false, 'Never choose it unasked.'),
  'merge-tools.*.executable': string(
    undefined,
    "Its program under Node, if that is not the tool's name. A page passes mergeTools.",
  ),
  'merge-tools.*.fixeol': boolean(false, 'Give its result the line ends of the local file.'),
  'merge-tools.*.gui': boolean(false, 'It needs a display.'),
  'merge-tools.*.mergemarkers': string('basic', 'As ui.mergemarkers, for its labels.'),
  'merge-tools.*.mergemarkertemplate': string(undefined, 'As command-templates.mergemarker, for its labels.'),
  'merge-tools.*.premerge': string(
    'true',
    'Try the internal merge first. keep, keep-merge3 and keep-mergediff leave its markers for the tool.',
  ),
  'merge-tools.*.priority': integer(0, 'Tools with a higher number are tried first.'),
  'merge-tools.*.symlink': boolean(false, 'It can merge symlinks.'),

  'patch.eol': string(
    'strict',
    'Line ends when patching: strict matches them exactly. lf, crlf and auto ignore them, and write those, or keep those of the file.',
  ),
  'patch.fuzz': integer(2, 'How many lines of context a hunk may lose to fit.'),

  'phases.checksubrepos': string(
    'follow',
    'follow, abort or ignore, when a subrepository is in a higher phase than the commit.',
  ),
  'phases.new-commit': string('draft', 'The phase of new changesets.'),

  'rewrite.backup-bundle': boolean(true, 'Keep rewritten changesets in .hg/strip-backup.'),
  'rewrite.empty-successor': string('skip', 'skip or keep a changeset that becomes empty when it is moved.'),
  'rewrite.update-timestamp': boolean(false, 'Give an amended changeset the current date.'),

  'shelve.maxbackups': integer(10, 'How many shelves are kept after they are unshelved or deleted.'),
  'shelve.store': string(
    'internal',
    'With strip, a shelf stays out of the history even where the internal phase is allowed.',
  ),

  'ui.commitsubrepos': boolean(false, 'As commit --subrepos.'),
  'ui.forcemerge': string(undefined, 'The merge tool of commands that have no --tool.'),
  'ui.merge': string(undefined, 'The merge tool for files that no pattern names.'),
  'ui.mergemarkers': string('basic', 'With detailed, conflict markers describe each changeset.'),
  'ui.patch': string(
    undefined,
    'Under Node, a program like patch that applies patches. A browser always applies them itself.',
  ),
};
