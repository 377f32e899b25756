/** The settings that the built-in extensions read. */
import { readerOf } from '../../foundation/config/config';
import { boolean, integer, size, string, strings } from '../../foundation/config/settings/definition';

export const EXTENSION_SETTINGS = {
  'acl.config': string(undefined, 'A file with more rules.'),
  'acl.sources': strings(['serve'], 'The kinds of arrival that are checked, such as push, pull, bundle and serve.'),
  'acl.allow.*': string(
    undefined,
    'In [acl.allow]: who may change the files of this pattern. Likewise [acl.deny], and both with .branches or .bookmarks.',
  ),
  'acl.groups.*': string(undefined, 'In [acl.groups]: the members of a group, which rules name with @.'),

  'blackbox.date-format': string('', 'The form of the dates in the log.'),
  'blackbox.ignore': strings([], 'Events that are not logged.'),
  'blackbox.logsource': boolean(false, 'Name the event on each line.'),
  'blackbox.maxfiles': integer(7, 'How many full logs are kept.'),
  'blackbox.maxsize': size(1 << 20, 'The size at which a new log starts.'),
  'blackbox.track': strings(['*'], 'Events that are logged: command, commandfinish or *.'),

  'commands.rebase.requiredest': boolean(false, 'Refuse a rebase that names no destination.'),
  'rebase.experimental.inmemory': boolean(false, 'Merge in memory, and use the working directory only for a conflict.'),
  'rebase.singletransaction': boolean(false, 'Make one transaction of a rebase, up to a conflict.'),
  'rebase.store-source': boolean(true, 'Record the original of each rebased changeset in its extras.'),
  'experimental.rebaseskipobsolete': boolean(
    true,
    'Let rebase leave out obsolete changesets whose successors are there already.',
  ),

  'email.bcc': string(undefined, 'As email --bcc.'),
  'email.cc': string(undefined, 'As email --cc. If it is empty, email does not ask.'),
  'email.charsets': strings([], 'The character sets to try first for the subject, the names and the introduction.'),
  'email.from': string(undefined, 'As email --from.'),
  'email.reply-to': string(undefined, 'As email --reply-to.'),
  'email.to': string(undefined, 'As email --to.'),

  'eol.fix-trailing-newline': boolean(false, 'End each converted file with a line end.'),
  'eol.native': string(undefined, 'LF or CRLF: what "native" means in the working folder.'),
  'eol.only-consistent': boolean(true, 'Neither convert nor commit a file with mixed line ends.'),

  'experimental.histedit.autoverb': boolean(
    false,
    'Plan a changeset whose description is "VERB! SUMMARY" with that verb, after the one with that summary.',
  ),
  'histedit.defaultrev': string(
    undefined,
    'A revset for where to start. By default, the oldest changeset that can be edited in a line.',
  ),
  'histedit.dropmissing': boolean(false, 'Drop the changesets that the plan leaves out.'),
  'histedit.linelen': integer(80, "The width of the plan's lines."),
  'histedit.singletransaction': boolean(false, 'Make one transaction of the steps, up to a stop.'),
  'histedit.summary-template': string('{rev} {desc|firstline}', 'How the plan describes a changeset.'),

  'keyword.*': string(undefined, 'Expand keywords in the files of this pattern, or with "ignore" do not.'),
  'keywordmaps.*': string(undefined, 'The template for a keyword. Setting any replaces the usual ones.'),
  'keywordset.svn': boolean(false, "Use Subversion's keywords in place of those of CVS."),

  'largefiles.minsize': string('10', 'From how many megabytes a new file is a largefile, once the repository has any.'),
  'largefiles.patterns': strings([], 'New files that are largefiles at any size.'),
  'largefiles.usercache': string(undefined, 'Where repositories share large files. By default, ~/.cache/largefiles.'),
  'lfs.url': string(undefined, 'A file: address that a push sends content to, and where missing content is sought.'),
  'lfs.usercache': string(undefined, 'Where repositories share content. By default, ~/.cache/lfs.'),
  'lfs.threshold': size(undefined, 'Larger files are kept outside the revlogs, unless there is a .hglfs.'),
  'lfs.track': string(undefined, 'A fileset of such files.'),

  'mq.git': string('auto', "Whether patches have Git's format: yes, no, keep, or auto where they need it."),
  'mq.keepchanges': boolean(false, 'As --keep-changes of qpush, qpop and qgoto.'),
  'mq.plain': boolean(false, "Give new patches headers as mails have, in place of hg export's."),
  'mq.secret': boolean(false, 'Put applied patches in the secret phase.'),

  'patchbomb.bcc': string(undefined, 'Counts where email.bcc is not set.'),
  'patchbomb.bundletype': string(undefined, 'The kind of bundle that email --bundle attaches.'),
  'patchbomb.cc': string(undefined, 'Counts where email.cc is not set.'),
  'patchbomb.confirm': boolean(false, 'As email --confirm.'),
  'patchbomb.flagtemplate': string(
    undefined,
    'A template for the words after PATCH in a subject. {flags} has those of --flag.',
  ),
  'patchbomb.from': string(undefined, 'Counts where email.from is not set.'),
  'patchbomb.intro': string(
    'auto',
    'Whether mails start with an introduction: always, never, or auto for several patches.',
  ),
  'patchbomb.publicurl': string(undefined, 'A repository that must have the changesets, and that each patch names.'),
  'patchbomb.reply-to': string(undefined, 'Counts where email.reply-to is not set.'),
  'patchbomb.to': string(undefined, 'Counts where email.to is not set.'),

  'schemes.*': string(undefined, 'What NAME://PATH stands for. {1} and so on take the first parts of the path.'),

  'sparse.missingwarning': boolean(true, 'Warn of a profile that the changeset lacks.'),

  'transplant.filter': string(undefined, 'As transplant --filter.'),
  'transplant.log': string('', 'As transplant --log. As in hg, any value turns it on, even no.'),
};

export const extensionSetting = readerOf(EXTENSION_SETTINGS);
