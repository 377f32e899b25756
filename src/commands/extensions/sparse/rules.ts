/** The format of `.hg/sparse` and of profiles: `%include PROFILE` lines, then patterns under `[include]` and `[exclude]`. */
import { HgError } from '../../../foundation/base/errors';
import { splitLines, trim } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';

export const RULE_KINDS = ['profiles', 'include', 'exclude'] as const;

export type Rules = Record<(typeof RULE_KINDS)[number], Set<ByteString>>;

const PROFILE_PREFIX = '%include ';

export const noRules = (): Rules => ({ profiles: new Set(), include: new Set(), exclude: new Set() });

export const isEmpty = (rules: Rules): boolean => RULE_KINDS.every((kind) => !rules[kind].size);

export function addRules(rules: Rules, more: Rules): void {
  for (const kind of RULE_KINDS) for (const rule of more[kind]) rules[kind].add(rule);
}

export function parseRules(text: ByteString, warn: (message: ByteString) => void): Rules {
  const rules = noRules();
  let section: 'include' | 'exclude' | undefined;
  for (const line of splitLines(text).map((one) => trim(one))) {
    if (!line || line.startsWith('#')) continue;
    if (line.startsWith(PROFILE_PREFIX)) rules.profiles.add(trim(line.slice(PROFILE_PREFIX.length)));
    else if (line === '[exclude]') section = 'exclude';
    else if (line === '[include]') {
      if (section === 'exclude') throw new HgError('ABORT', 'sparse config cannot have includes after excludes');
      section = 'include';
    } else if (!section) {
      const hint = 'add an [include] or [exclude] line to declare the entry type';
      throw new HgError('ABORT', `sparse config entry outside of section: ${line}`, hint);
    } else if (line.startsWith('/'))
      warn(`warning: sparse profile cannot use paths starting with /, ignoring ${line}\n`);
    else rules[section].add(line);
  }
  return rules;
}

export function formatRules(rules: Rules): ByteString {
  const section = (kind: 'include' | 'exclude') => (rules[kind].size ? [`[${kind}]`, ...[...rules[kind]].sort()] : []);
  const profiles = [...rules.profiles].sort().map((path) => PROFILE_PREFIX + path);
  return [...profiles, ...section('include'), ...section('exclude')].map((line) => `${line}\n`).join('');
}
