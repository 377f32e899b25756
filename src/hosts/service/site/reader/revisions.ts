/** Turns what users call a changeset into its revision, by the engine's rules. */
import { fromText } from '../../../../foundation/base/bytes';
import { HgError } from '../../../../foundation/base/errors';
import { NULL_NODE, NULL_REV, type Rev, type Text, WORKING_NODE } from '../../../../foundation/base/types';
import type { Revision } from '../../queries/query-types';
import { NeedsEngine, type Site } from './site';

/** A text with other characters than these may be a revset. */
const PLAIN_NAME = /^[\w.@/]+$/;

async function revsByPrefix(site: Site, prefix: string): Promise<Rev[]> {
  const known = site.knownRevs.get(prefix);
  if (known !== undefined) return [known];
  const rows = /^[\da-f]{1,40}$/.test(prefix) ? await site.recordsStartingWith<Rev>('nodes', prefix) : [];
  return rows.map(([, rev]) => rev);
}

/** Undefined for a name that nothing has. */
export async function findName(site: Site, name: Text): Promise<Rev | 'ambiguous' | undefined> {
  if (name === 'tip') return site.length - 1;
  if (name === 'null' || name === NULL_NODE) return NULL_REV;
  if (/^(0|[1-9]\d*)$/.test(name) && Number(name) < site.length) return Number(name);
  const prefix = name.toLowerCase();
  const [history, revs] = await Promise.all([site.history(), revsByPrefix(site, prefix)]);
  const exact = prefix.length === NULL_NODE.length ? revs[0] : undefined;
  const named = exact ?? history.revNamed(name);
  if (named !== undefined) return named;
  const isVirtual = NULL_NODE.startsWith(prefix) || WORKING_NODE.startsWith(prefix);
  if (isVirtual && revs.length) return 'ambiguous';
  // These name the working directory or its parent, or count from the end.
  if (isVirtual || /^(\.|-\d+)$/.test(name)) throw new NeedsEngine();
  return revs.length > 1 ? 'ambiguous' : revs[0];
}

/** It may be the null revision. */
export async function resolveBase(site: Site, revision: Revision): Promise<Rev> {
  const name = String(revision);
  if (typeof revision === 'number' && !(revision >= 0 && revision < site.length)) throw new NeedsEngine();
  const found = await findName(site, name);
  if (found === 'ambiguous') throw new HgError('AMBIGUOUS_REVISION', `ambiguous revision identifier: ${name}`);
  if (found !== undefined) return found;
  // The engine says whether damage may have hidden the name.
  if (!PLAIN_NAME.test(name) || (await site.history()).damage.error) throw new NeedsEngine();
  throw new HgError('UNKNOWN_REVISION', `unknown revision '${fromText(name)}'`);
}

export async function resolve(site: Site, revision: Revision = 'tip'): Promise<Rev> {
  const rev = await resolveBase(site, revision);
  if (rev === NULL_REV) throw new NeedsEngine();
  return rev;
}
