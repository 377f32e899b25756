/** The `[paths]` section: named locations, each with sub-options such as `default:pushurl`. Those of `*` hold for all. */
import { expandPath } from '../base/paths';
import type { ByteString } from '../base/types';
import { nativePath, resolveGiven } from '../vfs/disk';
import type { Config } from './config';
import type { ConfigPlace } from './layers';
import { HgError } from '../base/errors';
import { percentDecode } from '../base/strings';

export interface NamedPath {
  name: ByteString;
  location: ByteString;
  options: Map<string, ByteString>;
}

const SUB_OPTIONS = ['bookmarks.mode', 'multi-urls', 'pushrev', 'pushurl'] as const;

/** A Windows drive letter, as in `C:\repo`, does not count as a scheme. */
export function hasScheme(location: ByteString): boolean {
  return /^([a-zA-Z\d+.-]{2,}:|[a-zA-Z]:\/\/)/.test(location);
}

export function hidePassword(location: ByteString): ByteString {
  return location.replace(/^([^:/]+:\/\/[^:/@]*):[^/]+@/, '$1:***@');
}

/** A local path starts from the repository or home folder whose configuration holds it. */
export function expandLocation(
  value: ByteString,
  base: ByteString | undefined,
  { vfs, env, cwd }: ConfigPlace,
): ByteString {
  const expanded = expandPath(value, env);
  return !expanded || hasScheme(expanded) || expanded.startsWith('/')
    ? expanded
    : nativePath(vfs, resolveGiven(vfs, base ?? cwd, expanded));
}

export function namedPaths(config: Config, place: ConfigPlace): NamedPath[] {
  const section = [...config.section('paths')].filter(([name, { value }]) => value && !name.includes(':'));
  return section.map(([name, { value, base }]) => {
    const options = SUB_OPTIONS.flatMap((option) => {
      const text = config.value(`paths.*:${option}`, name) ?? config.value(`paths.*:${option}`, '*');
      return text === undefined ? [] : [[option, text] as const];
    });
    return { name, location: expandLocation(value, base, place), options: new Map(options) };
  });
}

/** The folder that a path or a `file:` URL means. */
export function localPathOf(location: ByteString, { vfs, cwd }: ConfigPlace): ByteString {
  if (location.startsWith('file:'))
    return resolveGiven(vfs, cwd, percentDecode(location.replace(/^file:(\/\/(localhost)?)?/, '')));
  if (hasScheme(location) && location.includes('://'))
    throw new HgError('INPUT', `repository '${hidePassword(location)}' is not local`);
  return resolveGiven(vfs, cwd, location);
}
