/** The extensions that come with hgwasm. Nothing of one is loaded before it is used. */
import type { Repository } from '../../repository/repository';
import type { Extension } from '../framework/extension';
import { HISTEDIT, REBASE, TRANSPLANT } from './operations';

/** Commands that one module exports, each under the first of its names. */
function exportedBy(load: () => Promise<object>, names: string): Extension['commands'] {
  const loader = (name: string) => async () => ({ default: Reflect.get(await load(), name.split(' ')[0]!) as unknown });
  return Object.fromEntries(names.split(', ').map((name) => [name, loader(name)]));
}

const requires = (name: string) => (repo: Repository) => repo.layout.requirements.has(name);
/** Queries, as the viewer asks them, have none of the settings of the user who made the repository. */
const isViewed = (repo: Repository) => !!repo.options.toleratesDamage;
const STRIP_ALIAS = { debugstrip: ['strip'] };
const NOW_IN_CORE = { summary: 'nothing: what it did is always on' };

const MQ_COMMANDS =
  'qapplied, qclone, qcommit qci, qdelete qremove qrm, qdiff, qfinish, qfold, qgoto, qguard, qheader, qimport, qinit, qnew, qnext, qpop, ' +
  'qprev, qpush, qqueue, qrecord, qrefresh, qrename qmv, qrestore, qsave, qselect, qseries, qtop, qunapplied';

export const BUILT_IN: Readonly<Record<string, Extension>> = {
  acl: {
    summary: 'limit who may change which files and branches',
    setUp: () => import('./acl'),
    isNeededBy: ({ ui }) => ui.config.items('hooks').some(([, command]) => command === 'python:hgext.acl.hook'),
  },
  blackbox: {
    summary: 'keep a log of commands',
    setUp: () => import('./blackbox'),
    commands: exportedBy(() => import('./blackbox'), 'blackbox'),
  },
  children: {
    summary: 'list the children of a changeset',
    commands: exportedBy(() => import('./history-views'), 'children'),
  },
  churn: { summary: 'chart who changed how much', commands: { churn: () => import('./churn') } },
  eol: { summary: 'convert line ends as .hgeol says', setUp: () => import('./eol') },
  fetch: { summary: 'pull, merge and commit in one step', commands: { fetch: () => import('./fetch') } },
  graphlog: { summary: 'draw the graph with glog', commands: exportedBy(() => import('./history-views'), 'glog') },
  histedit: {
    summary: 'reorder, join, change or drop changesets',
    commands: { histedit: () => import('./histedit/command') },
    operation: HISTEDIT,
    styles: { 'histedit.remaining': 'red bold' },
  },
  keyword: {
    summary: 'expand $Id$ and its kin in files',
    setUp: () => import('./keyword/behaviour'),
    commands: {
      kwdemo: () => import('./keyword/demo'),
      ...exportedBy(() => import('./keyword/commands'), 'kwexpand, kwfiles, kwshrink'),
    },
  },
  largefiles: {
    summary: 'keep large files outside the history',
    setUp: () => import('./largefiles/behaviour'),
    commands: {
      lfconvert: () => import('./largefiles/convert'),
      ...exportedBy(() => import('./largefiles/exchange'), 'debuglfput, lfpull'),
    },
    isNeededBy: requires('largefiles'),
  },
  lfs: {
    summary: 'keep large content outside the revlogs',
    setUp: () => import('./lfs/behaviour'),
    commands: exportedBy(() => import('./lfs/behaviour'), 'debuglfsupload'),
    isNeededBy: requires('lfs'),
  },
  mq: {
    summary: 'manage a stack of patches',
    setUp: () => import('./mq/behaviour'),
    isNeededBy: (repo) => isViewed(repo) && ['patches/status', 'patches.queue'].some((name) => repo.hg.has(name)),
    commands: exportedBy(() => import('./mq/commands'), MQ_COMMANDS),
    aliases: STRIP_ALIAS,
    styles: {
      'qguard.negative': 'red',
      'qguard.positive': 'yellow',
      'qguard.unguarded': 'green',
      'qseries.applied': 'blue bold underline',
      'qseries.guarded': 'black bold',
      'qseries.missing': 'red bold',
      'qseries.unapplied': 'black bold',
    },
  },
  patchbomb: { summary: 'write changesets as mails', commands: { email: () => import('./patchbomb/command') } },
  purge: {
    summary: 'let purge delete without asking',
    wrappers: {
      purge: ({ options }, proceed) => proceed({ options: { ...options, confirm: options.confirm ?? false } }),
    },
  },
  rebase: {
    summary: 'move changesets onto another',
    commands: { rebase: () => import('./rebase/command'), pull: () => import('./rebase/pull') },
    operation: REBASE,
  },
  record: { summary: 'choose the changes to commit', commands: { record: () => import('./record') } },
  schemes: {
    summary: 'short names for addresses',
    setUp: () => import('./schemes'),
    commands: exportedBy(() => import('./schemes'), 'debugexpandscheme'),
  },
  share: {
    summary: 'let working directories share one store',
    setUp: () => import('./share-pool'),
    commands: exportedBy(() => import('./share'), 'share, unshare'),
  },
  sparse: {
    summary: 'check out only some files',
    setUp: () => import('./sparse/behaviour'),
    commands: { debugsparse: () => import('./sparse/command') },
    isNeededBy: requires('exp-sparse'),
  },
  strip: { summary: 'remove changesets', aliases: STRIP_ALIAS },
  subrepos: {
    summary: 'nested repositories; on wherever there is a .hgsub',
    setUp: () => import('./subrepos/behaviour').then((module) => module.loadBehaviour()),
    isNeededBy: (repo) => !isViewed(repo) && (repo.root.has('.hgsub') || !!repo.store.files.sizeOf('data/.hgsub.i')),
  },
  transplant: {
    summary: 'copy changesets as patches',
    setUp: () => import('./transplant/records'),
    commands: { transplant: () => import('./transplant/command') },
    operation: {
      ...TRANSPLANT,
      resume: async (repo) => (await import('./transplant/command')).continueTransplant(repo),
    },
  },
  bookmarks: NOW_IN_CORE,
  color: NOW_IN_CORE,
  interhg: NOW_IN_CORE,
  parentrevspec: NOW_IN_CORE,
  progress: NOW_IN_CORE,
  shelve: NOW_IN_CORE,
};

/** Why each cannot be had, and what serves in its place. */
export const UNAVAILABLE: Readonly<Record<string, string>> = {
  bugzilla: 'it needs a Bugzilla server; use a commit hook',
  convert: 'it needs other version control programs; convert with hg, and load the result',
  extdiff: "it needs a diff program; use 'hg diff' or the viewer",
  factotum: 'it needs a Plan 9 key agent; use the [auth] section',
  gpg: 'it needs the gpg program',
  hgcia: 'it needs a notification server; use a commit hook',
  hgk: "it needs Tcl/Tk; use 'hg log -G' or the viewer",
  inotify: 'it needs a daemon that watches files; status works without it',
  notify: 'it needs a mail server; use an incoming hook',
  pager: 'it needs a pager program; pipe the output into one',
  relink: 'it needs hard links; in a browser, clones share their storage anyway',
  zeroconf: 'it needs a multicast socket; name repositories under [paths]',
};
