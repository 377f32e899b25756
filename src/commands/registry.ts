import type { Command } from './command';

export interface CommandEntry {
  /** The name, then its aliases. */
  names: string[];
  /** The heading that help lists it under. */
  group: string;
  load(): Promise<{ default: Command }>;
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
    branches: () => import('./names/branches'),
    'identify id': () => import('./names/identify'),
    phase: () => import('./names/phase'),
    tags: () => import('./names/tags'),
  },
  'Repository and help': {
    'config showconfig debugconfig': () => import('./info/config'),
    help: () => import('./help/help'),
    paths: () => import('./info/paths'),
    root: () => import('./info/root'),
    verify: () => import('./info/verify'),
    version: () => import('./info/version'),
  },
};

export const commands: CommandEntry[] = Object.entries(GROUPS).flatMap(([group, loaders]) =>
  Object.entries(loaders).map(([names, load]) => ({
    names: names.split(' '),
    group,
    load: load as CommandEntry['load'],
  })),
);
