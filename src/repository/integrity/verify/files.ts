/** Checks the filelogs against what the changesets and manifests say of them. */
import { range } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import { type NodeId, NULL_NODE, type RepoPath, type Rev, shortNode } from '../../../foundation/base/types';
import { type CopySource, copySourceIn, type Filelog } from '../../store/filelog';
import { STORED_ELSEWHERE } from '../../store/revlog';
import { addOnsOf } from '../../add-ons';
import { Changeset } from '../../changesets/context';
import type { HelpedChecks } from './helped-checks';
import { IndexCheck } from './index-check';
import type { Report } from './report';

/** Very old changesets may list this as a file. It has no filelog. */
export const NO_FILE = '/dev/null';

/** Very old changesets may repeat slashes in a path. */
export const tidyPath = (path: RepoPath): RepoPath => (path.includes('//') ? path.replace(/\/+/g, '/') : path);

/** What the changesets and manifests say of each file. */
export interface FileReferences {
  changesets: Map<RepoPath, Set<Rev>>;
  /** Each version that a manifest has, with the changeset to blame for it. */
  versions: Map<RepoPath, Map<NodeId, Rev | undefined>>;
}

/** Checks the hashes of some revisions, or of all. Returns each readable revision's copy source, if it has one. */
function checkTexts(
  report: Report,
  filelog: Filelog,
  path: RepoPath,
  revs = range(0, filelog.length),
): Map<Rev, CopySource> {
  const { index } = filelog;
  const sources = new Map<Rev, CopySource>();
  filelog.readMany(revs, (rev, text) => {
    if (!(text instanceof HgError)) {
      const expected = index.textLength(rev);
      if (expected >= 0 && expected !== text.length)
        report.error(index.link(rev), `unpacked size is ${text.length}, ${expected} expected`, path);
      const source = filelog.mayBeCopy(rev) ? copySourceIn(text) : undefined;
      if (source) sources.set(rev, source);
    } else if (text.code !== 'CENSORED') {
      report.error(index.link(rev), `unpacking ${shortNode(index.node(rev))}: ${text.message}`, path);
    } else if (report.repo.ui.config.value('censor.policy') !== 'ignore') {
      report.error(index.link(rev), 'censored file data', path);
    }
  });
  return sources;
}

function checkOutsideContent(report: Report, filelog: Filelog, path: RepoPath, rev: Rev): void {
  const { index } = filelog;
  for (const fault of addOnsOf(report.repo).flatMap((addOn) => addOn.findFault?.(filelog, rev) ?? []))
    report.error(index.link(rev), `unpacking ${shortNode(index.node(rev))}: ${fault}`, path);
}

function checkCopy(report: Report, path: RepoPath, link: Rev | undefined, source: CopySource): void {
  const { repo } = report;
  if (link !== undefined && repo.ui.isVerbose) {
    const changeset = new Changeset(repo, link);
    if (!changeset.parents.some((parent) => parent.has(source.path))) {
      report.warn(`warning: copy source of '${path}' not in parents of ${changeset.shortName}`);
    }
  }
  const sourceLog = repo.store.filelog(source.path);
  const name = `${source.path}:${shortNode(source.node)}`;
  if (!sourceLog.length) report.error(link, `empty or missing copy source revlog ${name}`, path);
  else if (source.node === NULL_NODE)
    repo.ui.note(`warning: ${path}@${link}: copy source revision is nullid ${name}\n`);
  else if (sourceLog.findRev(source.node) === undefined)
    throw new HgError('CORRUPT', `${sourceLog.name}@${source.node}: no node`);
}

/** `notable` are the only revisions whose texts need checking, if a second worker has found the others sound. */
function checkRevisions(
  report: Report,
  filelog: Filelog,
  path: RepoPath,
  references: FileReferences,
  notable?: Rev[],
): void {
  const owners = references.changesets.get(path) ?? new Set<Rev>();
  const unmatched = references.versions.get(path);
  const [first] = owners;
  const sources = report.checkRevlog(filelog, path, first) ? checkTexts(report, filelog, path, notable) : undefined;
  const entries = new IndexCheck(report, filelog, path);
  for (let rev = 0; rev < filelog.length; rev++) {
    const node = filelog.index.node(rev);
    const link = entries.checkEntry(rev, owners);
    if (unmatched && !unmatched.delete(node) && report.hasManifests)
      report.error(link, `${shortNode(node)} not in manifests`, path);
    if (sources && filelog.index.flags(rev) & STORED_ELSEWHERE) checkOutsideContent(report, filelog, path, rev);
    const source = sources?.get(rev);
    if (source)
      report.attempt(
        link,
        () => `checking rename of ${shortNode(node)}`,
        path,
        () => checkCopy(report, path, link, source),
      );
  }
  const byLink = [...(unmatched ?? [])].sort(
    ([leftNode, left = -1], [rightNode, right = -1]) => left - right || (leftNode < rightNode ? -1 : 1),
  );
  for (const [node, link] of byLink) report.error(link, `manifest refers to unknown revision ${shortNode(node)}`, path);
}

export async function checkFiles(report: Report, references: FileReferences, helped?: HelpedChecks) {
  const { store, ui } = report.repo;
  const stored = store.files.dataFiles((name) => report.error(undefined, `cannot decode filename '${name}'`));
  const unclaimed = new Set(
    stored.filter(({ name, size }) => !name.startsWith('meta/') && (size || !report.version)).map(({ name }) => name),
  );
  const paths = [...new Set([...references.versions.keys(), ...references.changesets.keys()])].sort();
  const totals = { files: paths.length, revisions: 0, isFncacheIncomplete: false };
  for (const path of ui.track('checking', 'files', paths)) {
    let filelog: Filelog;
    try {
      filelog = store.filelog(path);
    } catch (error) {
      if (!(error instanceof HgError) || error.code !== 'CORRUPT') throw error;
      const [first] = references.changesets.get(path) ?? [];
      report.error(first, `broken revlog! (${error.message})`, path);
      continue;
    }
    for (const name of filelog.isInline ? [`${filelog.name}.i`] : [`${filelog.name}.i`, `${filelog.name}.d`]) {
      if (unclaimed.delete(name)) continue;
      report.warn(` warning: revlog '${name}' not in fncache!`);
      totals.isFncacheIncomplete = true;
    }
    checkRevisions(report, filelog, path, references, await helped?.notableIn(filelog.name));
    totals.revisions += filelog.length;
  }
  for (const name of unclaimed) report.warn(`warning: orphan data file '${name}'`);
  return totals;
}
