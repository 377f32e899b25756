/** Checks a whole store: each revlog by itself, and the references between them. */
import { getOrAdd, range } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import { NULL_NODE, type Rev, shortNode } from '../../../foundation/base/types';
import { lowest } from '../../graph/graph';
import type { Repository } from '../../repository';
import { checkFiles, type FileReferences, NO_FILE, tidyPath } from './files';
import { HelpedChecks, SMALLEST_HELPED } from './helped-checks';
import { IndexCheck } from './index-check';
import { ManifestCheck, type Owners } from './manifests';
import { Report } from './report';

/** Returns the changesets that refer to each manifest. */
function checkChangesets(report: Report, references: FileReferences): Owners {
  const { changelog, ui } = report.repo;
  const manifests: Owners = new Map();
  const entries = new IndexCheck(report, changelog, 'changelog');
  ui.status('checking changesets\n');
  report.checkRevlog(changelog, 'changelog', 0);
  for (const rev of ui.track('checking', 'changesets', range(0, changelog.length))) {
    entries.checkEntry(rev, new Set([rev]));
    report.attempt(
      rev,
      () => `unpacking changeset ${shortNode(changelog.index.node(rev))}`,
      undefined,
      () => {
        const { manifest, files } = changelog.record(rev);
        if (manifest !== NULL_NODE) getOrAdd(manifests, manifest, () => new Set()).add(rev);
        for (const path of files)
          if (path !== NO_FILE) getOrAdd(references.changesets, tidyPath(path), () => new Set()).add(rev);
      },
    );
  }
  return manifests;
}

function crossCheck(report: Report, { changesets, versions }: FileReferences): void {
  report.repo.ui.status('crosschecking files in changesets and manifests\n');
  for (const path of report.hasManifests ? [...changesets.keys()].sort() : []) {
    if (!versions.has(path)) report.error(lowest(changesets.get(path)!), 'in changeset but not in manifest', path);
  }
  for (const path of report.hasChangesets ? [...versions.keys()].sort() : []) {
    if (changesets.has(path)) continue;
    let link: Rev | undefined;
    try {
      const filelog = report.repo.store.filelog(path);
      link = lowest([...versions.get(path)!.keys()].map((node) => filelog.index.link(filelog.rev(node))));
    } catch (error) {
      if (!(error instanceof HgError)) throw error;
    }
    report.error(link, 'in manifest but not in changeset', path);
  }
}

async function startHelper({ ui, store }: Repository): Promise<HelpedChecks | undefined> {
  const stored = ui.host.openHelper ? store.files.dataFiles() : [];
  const helper = stored.reduce((sum, { size }) => sum + size, 0) >= SMALLEST_HELPED && (await ui.openHelper());
  return helper ? new HelpedChecks(store.files, stored, helper) : undefined;
}

/** Returns whether the store is sound. With `isFull`, every manifest's hash is checked too. */
export async function verify(view: Repository, isFull = false): Promise<boolean> {
  const repo = view.unfiltered;
  const { ui, layout } = repo;
  const report = new Report(repo);
  const references: FileReferences = { changesets: new Map(), versions: new Map() };
  if (layout.store.has('journal')) ui.warn('abandoned transaction found - run hg recover\n');
  const { version } = report;
  if (ui.isVerbose || !version) ui.status(`repository uses revlog format ${version}\n`);

  const helped = await startHelper(repo);
  new ManifestCheck(report, references, isFull).checkAll(checkChangesets(report, references));
  crossCheck(report, references);
  ui.status('checking files\n');
  const { files, revisions, isFncacheIncomplete } = await checkFiles(report, references, helped);

  ui.status(`checked ${repo.length} changesets with ${revisions} changes to ${files} files\n`);
  if (report.warnings) ui.warn(`${report.warnings} warnings encountered!\n`);
  if (isFncacheIncomplete) ui.warn('hint: run "hg debugrebuildfncache" to recover from corrupt fncache\n');
  if (report.errors) ui.warn(`${report.errors} integrity errors encountered!\n`);
  if (report.firstDamaged < Infinity) ui.warn(`(first damaged changeset appears to be ${report.firstDamaged})\n`);
  return !report.errors;
}
