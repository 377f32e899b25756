/** The settings for how commands are named, and for what they show and ask. */
import { boolean, integer, seconds, size, string, strings } from './definition';

export const INTERFACE_SETTINGS = {
  'alias.*': string(
    undefined,
    'A command of your own. $1 and so on take its arguments. Under Node, "!" starts a shell command.',
  ),
  'alias.*:doc': string(undefined, "The alias's line in help."),
  'defaults.*': string(undefined, 'Options that this command always gets.'),
  'extensions.*': string(
    undefined,
    'Enables an extension, or with "!" disables it. Under Node it may be the path of a module.',
  ),
  'extensions.*:required': boolean(undefined, 'Stop if the extension cannot be loaded. The name * means all of them.'),
  'extdata.*': string(
    undefined,
    'A file, or "shell:" and a command, with lines of a revision and a note for extdata().',
  ),
  'revsetalias.*': string(undefined, 'A revset name or predicate of your own, such as mine(n) = last(user(me), n).'),
  'templatealias.*': string(undefined, 'A template keyword or function of your own.'),
  'templates.*': string(undefined, 'A template that -T and other templates can name.'),

  'color.mode': string(
    'auto',
    'auto, ansi and terminfo write ANSI colours, and debug shows the labels. Others turn colour off.',
  ),
  'color.*': strings(undefined, 'The colours and effects for a label, such as status.added = green bold.'),

  'command-templates.graphnode': string(undefined, "A changeset's symbol in a graph.", 'ui.graphnodetemplate'),
  'command-templates.log': string(undefined, 'How commands show a changeset.', 'ui.logtemplate'),
  'command-templates.mergemarker': string(
    undefined,
    'A changeset in a detailed conflict marker.',
    'ui.mergemarkertemplate',
  ),
  'command-templates.oneline-summary': string(undefined, 'A changeset where it gets one line.'),
  'command-templates.oneline-summary.*': string(undefined, 'The same, for one command.'),
  'command-templates.pre-merge-tool-output': string(
    undefined,
    'Shown before a merge program starts. It has toolpath, toolargs, path, local, other and base.',
    'ui.pre-merge-tool-output-template',
  ),
  'committemplate.*': string(
    undefined,
    'The text in the editor. "changeset" serves all commands, and "changeset.tag" and its kin one.',
  ),

  'experimental.exportableenviron': strings([], 'The environment variables that {envvars} shows.'),
  'experimental.revisions.disambiguatewithin': string(
    undefined,
    'A revset among whose changesets a short hash need only be unique.',
  ),
  'experimental.revisions.prefixhexnode': boolean(
    false,
    'Put an x before a short hash that looks like a revision number.',
  ),
  'experimental.graphshorten': boolean(false, 'Leave out the rows of a graph that have only straight lines.'),
  'experimental.graphstyle.grandparent': string(':', "A graph's line to an ancestor that is not a parent."),
  'experimental.graphstyle.missing': string(
    '',
    "A graph's line to a parent that is not shown. If empty, the line ends in ~.",
  ),
  'experimental.graphstyle.parent': string('|', "A graph's line to a parent."),

  'progress.assume-tty': boolean(false, 'Draw the progress bar even where standard error is not a terminal.'),
  'progress.changedelay': seconds(1, 'How long the bar waits before it turns to a task inside the one that it shows.'),
  'progress.clear-complete': boolean(true, 'Erase the bar when its task ends.'),
  'progress.debug': boolean(false, 'With --debug, write a line for each step in place of the bar.'),
  'progress.delay': seconds(3, 'How long a task runs before its bar appears.'),
  'progress.disable': boolean(false, "Report no progress, neither as a bar nor to the page's onProgress."),
  'progress.estimateinterval': seconds(60, 'How far back the speed and the time left are measured.'),
  'progress.format': strings(
    ['topic', 'bar', 'number', 'estimate'],
    'The parts of the bar. There are also unit, speed, and item, item-N or item+N for the end or start of a name.',
  ),
  'progress.refresh': seconds(0.1, 'The least time between two drawings of the bar.'),
  'progress.width': integer(undefined, "The bar's width, if that is less than the terminal's."),

  'ui.allowemptycommit': boolean(false, 'Let commit record a changeset that changes nothing.'),
  'ui.archivemeta': boolean(true, 'Put .hg_archival.txt into archives.'),
  'ui.askusername': boolean(false, 'Ask for a name if none is set.'),
  'ui.color': string('auto', 'auto and yes use colour on a terminal. Also always, no, and debug for the labels.'),
  'ui.debug': boolean(false, 'As --debug.'),
  'ui.detailed-exit-code': boolean(false, 'Give each kind of failure its own exit code, in place of 255.'),
  'ui.editor': string(undefined, 'The editor under Node, unless HGEDITOR names one. A page passes onEdit.'),
  'ui.fallbackencoding': string('ISO-8859-1', 'How to read stored names and descriptions that are not UTF-8.'),
  'ui.formatted': boolean(undefined, 'Whether a person reads the output. By default, whether it goes to a terminal.'),
  'ui.ignore': string(undefined, 'A file with more patterns like those of .hgignore.'),
  'ui.ignore.*': string(undefined, 'Another such file.'),
  'ui.interactive': boolean(
    undefined,
    'Whether to ask questions. By default, whether there is a terminal or an onPrompt.',
  ),
  'ui.large-file-limit': size(10 << 20, 'Warn when a larger file is added. 0 never warns.'),
  'ui.message-output': string(
    'stdio',
    'stderr sends status messages and questions to standard error, and leaves only results on standard output.',
  ),
  'ui.origbackuppath': string(undefined, 'A folder for backups, in place of .orig files.'),
  'ui.portablefilenames': string('warn', 'warn, abort or ignore, when a new name would not work on Windows.'),
  'ui.promptecho': boolean(undefined, 'Repeat each answer in the output. By default, where no terminal shows it.'),
  'ui.quiet': boolean(false, 'As --quiet.'),
  'ui.relative-paths': string(
    'legacy',
    'yes shows paths from the current folder and no from the root. legacy leaves it to each command.',
  ),
  'ui.report_untrusted': boolean(true, "Warn of an hgrc that is skipped because it is another user's."),
  'ui.rollback': boolean(true, 'Allow the rollback command.'),
  'ui.statuscopies': boolean(false, 'As status --copies.'),
  'ui.strict': boolean(false, 'Accept no shortened command names.'),
  'ui.style': string('', 'The style or map file in which commands show a changeset.'),
  'ui.supportcontact': string(undefined, 'Where to report an unexpected failure. Its message names this.'),
  'ui.textwidth': integer(78, "The widest line of help. With 0 or less, only the terminal's width counts."),
  'ui.timeout': integer(600, 'Seconds to wait for a lock on a disk. A negative number waits for ever.'),
  'ui.timeout.warn': integer(0, 'Seconds to wait for a lock before saying so. With a negative number nothing is said.'),
  'ui.traceback': boolean(false, 'As --traceback.'),
  'ui.tweakdefaults': boolean(false, "Use newer defaults, such as Git's diff format. 'hg config --source' lists them."),
  'ui.username': string(
    undefined,
    'Who makes changes, unless HGUSER says. Environment variables are expanded.',
    'ui.user',
  ),
  'ui.verbose': boolean(false, 'As --verbose.'),

  'web.contact': string('', 'Who looks after the repository, as the viewer shows it.'),
  'web.description': string('', 'What the repository is for, as the viewer shows it.'),
  'web.name': string('', "The repository's title in the viewer and on a published site."),
  'websub.*': string(
    undefined,
    'A rule s/PATTERN/REPLACEMENT/ that makes links in the descriptions that the viewer shows.',
  ),
};
