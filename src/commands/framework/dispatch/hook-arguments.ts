/** Hooks get a command's arguments and options as Python would write them, which is what scripts for `hg` expect. */
import { escapeBytes } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import type { HookArguments } from '../../../foundation/ui/hooks';
import { activeBookmark, bookmarksOf } from '../../../repository/names/bookmarks';
import type { Repository } from '../../../repository/repository';
import { type Option, optionName, type Options } from '../command';

/**
 * What `hg` tells of an option that was not given, by command, where that is not `None`, `''` or `[]`. A bare name
 * stands for `False`. An option whose value here is a number is always told as a number. Hooks also hear of those
 * here that hgwasm lacks.
 */
const UNUSUAL_DEFAULTS: Readonly<Record<string, string>> = {
  backout: 'edit',
  bisect: 'bad extend good noupdate reset skip',
  blackbox: 'limit=10',
  bookmarks: 'delete force inactive list',
  branches: 'active closed',
  bundle: "type='bzip2'",
  children: "rev='.'",
  churn: "changesets diffstat sort template='{author|email}'",
  config: 'exp_all_known=None',
  'debug-revlog-index': 'changelog manifest',
  debugchangedfiles: 'compute',
  debugdata: 'changelog manifest',
  debugdirstate: 'all dates=True docket',
  debugfileset: 'all_files',
  debugmergestate: "style=''",
  debugobsolete: 'exclusive flags=0 index record_parents',
  debugpathcopies: 'exclude=[] include=[]',
  debugrebuildfncache: 'only_data',
  debugrevspec: 'no_optimized optimize=None show_set=None show_revs=True verify_optimized',
  debugsparse: "clear_rules force refresh reset style=''",
  debugsuccessorssets: 'closest',
  debugupgraderepo: 'backup=True run',
  email: "bundlename='bundle'",
  graft: 'abort continue currentdate currentuser edit force stop',
  heads: 'active closed topo',
  help: 'system=[]',
  histedit: 'abort continue edit_plan force keep outgoing',
  import: 'edit strip=1',
  incoming: 'bookmarks',
  lfconvert: 'to_normal',
  manifest: 'all',
  outgoing: 'bookmarks',
  phase: 'draft force public secret',
  push: 'new_branch publish',
  qqueue: 'active create delete list purge rename',
  rebase: 'abort collapse continue detach edit interactive keep keepbranches stop',
  recover: 'verify',
  rollback: 'force',
  shelve: 'edit keep',
  status: "terse='nothing'",
  transplant: 'edit stop',
  verify: 'full',
};

const USUAL_DEFAULTS: Record<Option['kind'], string> = { flag: 'None', text: "''", list: '[]' };

function unusualDefaultsOf(command: string): Map<string, string> {
  const entries = UNUSUAL_DEFAULTS[command]?.split(' ').map((entry) => entry.split('=')) ?? [];
  return new Map(entries.map(([name, value = 'False']) => [name!, value]));
}

function pythonLiteral(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(pythonLiteral).join(', ')}]`;
  if (typeof value === 'string') return `'${escapeBytes(value)}'`;
  return value ? 'True' : 'False';
}

function describeOptions(command: string, options: Options, values: Record<string, unknown>): string {
  const unusual = unusualDefaultsOf(command);
  const told = new Map(unusual);
  for (const [key, { kind, isNewer }] of Object.entries(options)) {
    const name = optionName(key).replaceAll('-', '_');
    const fallback = unusual.get(name) ?? USUAL_DEFAULTS[kind];
    const isGiven = [values[key] ?? []].flat().length > 0;
    if (isGiven) told.set(name, /^\d+$/.test(fallback) ? String(Number(values[key])) : pythonLiteral(values[key]));
    else if (!isNewer) told.set(name, fallback);
  }
  const entries = Array.from(told, ([name, value]) => `'${name}': ${value}`);
  return `{${entries.sort().join(', ')}}`;
}

export interface Told {
  /** The command's own name, not an alias. */
  ownName: string;
  command: { options: Options };
  args: ByteString[];
  values: Record<string, unknown>;
}

/** The hooks that follow a push find its bookmarks among its revisions, with `null` for one that is to be deleted. */
export function afterRun(told: Told, repo: Repository | undefined): Told {
  if (told.ownName !== 'push' || !repo) return told;
  const { rev, bookmark, allBookmarks } = told.values as {
    rev: ByteString[];
    bookmark: ByteString[];
    allBookmarks?: boolean;
  };
  if (allBookmarks && (rev.length || bookmark.length)) return told;
  const known = bookmarksOf(repo);
  const named = bookmark.flatMap((name) => (name === '.' ? (activeBookmark(repo) ?? []) : name));
  const added = allBookmarks ? [...known.keys()] : named.map((name) => (known.has(name) ? name : 'null'));
  return { ...told, values: { ...told.values, rev: [...rev, ...added] } };
}

export function hookArguments({ ownName, command, args, values }: Told, words: readonly ByteString[]): HookArguments {
  return { args: words.join(' '), pats: pythonLiteral(args), opts: describeOptions(ownName, command.options, values) };
}
