import { Config } from '../../foundation/config/config';
import { enabledExtensions } from '../extensions/load';
import type { Command } from '../framework/command';

export interface CommandEntry {
  /** The name, then its aliases. */
  names: string[];
  /** The heading that help lists it under. */
  group: string;
  load: () => Promise<{ default: Command }>;
}

type Loader = () => Promise<{ default: unknown }>;

const GROUPS: Record<string, Record<string, Loader>> = {
  History: {
    'annotate blame': () => import('./history/annotate'),
    diff: () => import('./history/diff'),
    export: () => import('./history/export'),
    grep: () => import('./history/grep'),
    heads: () => import('./history/heads'),
    'log history': () => import('./history/log'),
    parents: () => import('./history/parents'),
    tip: () => import('./history/tip'),
  },
  'Making changes': {
    abort: () => import('./changing/abort'),
    backout: () => import('./changing/backout'),
    bisect: () => import('./changing/bisect'),
    'commit ci': () => import('./changing/commit'),
    continue: () => import('./changing/continue'),
    graft: () => import('./changing/graft'),
    'import patch': () => import('./changing/import'),
    merge: () => import('./changing/merge'),
    resolve: () => import('./changing/resolve'),
    'update up checkout co': () => import('./changing/update'),
  },
  Shelving: { shelve: () => import('./shelving/shelve'), unshelve: () => import('./shelving/unshelve') },
  Exchange: {
    bundle: () => import('./exchange/bundle'),
    clone: () => import('./exchange/clone'),
    'incoming in': () => import('./exchange/incoming'),
    'outgoing out': () => import('./exchange/outgoing'),
    pull: () => import('./exchange/pull'),
    push: () => import('./exchange/push'),
    unbundle: () => import('./exchange/unbundle'),
  },
  'Tracking files': {
    add: () => import('./tracking/add'),
    addremove: () => import('./tracking/addremove'),
    'copy cp': () => import('./tracking/copy'),
    forget: () => import('./tracking/forget'),
    'purge clean': () => import('./tracking/purge'),
    'remove rm': () => import('./tracking/remove'),
    'rename move mv': () => import('./tracking/rename'),
    revert: () => import('./tracking/revert'),
  },
  Files: {
    archive: () => import('./files/archive'),
    cat: () => import('./files/cat'),
    files: () => import('./files/files'),
    locate: () => import('./files/locate'),
    manifest: () => import('./files/manifest'),
    'status st': () => import('./files/status'),
  },
  'Names and phases': {
    'bookmarks bookmark': () => import('./names/bookmarks'),
    branch: () => import('./names/branch'),
    branches: () => import('./names/branches'),
    'identify id': () => import('./info/identify'),
    phase: () => import('./names/phase'),
    'summary sum': () => import('./info/summary'),
    tag: () => import('./names/tag'),
    tags: () => import('./names/tags'),
  },
  'Repository and help': {
    'config showconfig debugconfig': () => import('./info/config'),
    help: () => import('./help/help'),
    init: () => import('./maintenance/init'),
    paths: () => import('./info/paths'),
    recover: () => import('./maintenance/recover'),
    rollback: () => import('./maintenance/rollback'),
    root: () => import('./info/root'),
    verify: () => import('./info/verify'),
    version: () => import('./info/version'),
  },
  'Looking inside': {
    debugapplystreamclonebundle: () => import('./debug/debugapplystreamclonebundle'),
    debugbuilddag: () => import('./debug/debugbuilddag'),
    debugbundle: () => import('./debug/debugbundle'),
    debugcomplete: () => import('./debug/debugcomplete'),
    'debugdirstate debugstate': () => import('./debug/debugdirstate'),
    debugfileset: () => import('./debug/debugfileset'),
    debugformat: () => import('./debug/debugformat'),
    'debugrebuilddirstate debugrebuildstate': () => import('./debug/debugrebuilddirstate'),
    'debugrequires debugrequirements': () => import('./debug/debugrequires'),
    debugrevspec: () => import('./debug/debugrevspec'),
    debugsetparents: () => import('./debug/debugsetparents'),
    debugstrip: () => import('./changing/strip'),
    debugsub: () => import('./debug/debugsub'),
    debugupgraderepo: () => import('./debug/debugupgraderepo'),
  },
};

function entriesOf(group: string, loaders: Record<string, Loader>): CommandEntry[] {
  return Object.entries(loaders).map(([names, load]) => ({
    names: names.split(' '),
    group,
    load: load as CommandEntry['load'],
  }));
}

export const commands: CommandEntry[] = Object.entries(GROUPS).flatMap(([group, loaders]) => entriesOf(group, loaders));

/** With those of the enabled extensions. */
export function commandsFor(config: Config): CommandEntry[] {
  const added = enabledExtensions(config).flatMap(([, extension]) => entriesOf('Extensions', extension.commands ?? {}));
  const table = new Map(commands.map((entry) => [entry.names[0]!, entry]));
  for (const entry of added) table.set(entry.names[0]!, { ...entry, ...table.get(entry.names[0]!), load: entry.load });
  return [...table.values()];
}
