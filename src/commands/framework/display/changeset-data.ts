/** Changesets as `-T json`, `-T cbor` and `-T 'json(...)'` show them. */
import { lazy } from '../../../foundation/base/collections';
import type { ByteString } from '../../../foundation/base/types';
import { openFormatter } from '../../../languages/template/formatter';
import { DateValue, dictOf, type Fields, listOf, type Mapping, type Value } from '../../../languages/template/values';
import { classifyChangedFiles } from '../../../repository/changesets/changes';
import type { Context } from '../../../repository/changesets/context';
import { recordedCopies } from '../../../repository/changesets/copies';
import { bookmarksShownAt } from '../../../languages/template/keywords/names';
import { phaseName } from '../../../repository/names/phases';
import { tagsAt } from '../../../repository/names/tags';
import type { Repository } from '../../../repository/repository';
import type { ChangesetDisplay, ChangeWriter, DisplayOptions } from './display-parts';

const nameList = (names: readonly ByteString[]) => listOf(names, 'name');

function basicFields(context: Context): Fields {
  const { repo, rev, node } = context;
  return {
    rev,
    node,
    branch: context.branch,
    phase: phaseName(repo, rev),
    user: context.user,
    date: new DateValue(context.date),
    desc: context.description,
    bookmarks: nameList(bookmarksShownAt(context)),
    tags: nameList(tagsAt(repo, rev)),
    parents: nameList(context.parents.map((parent) => parent.node)),
  };
}

/** What `-v` and `--debug` add, and `json(...)` can ask for. */
function furtherFields(context: Context, options: DisplayOptions, changes: ChangeWriter): Record<string, () => Value> {
  const kinds = lazy(() => classifyChangedFiles(context));
  const { output } = context.repo.ui;
  return {
    files: () => nameList(context.changedFiles),
    copies: () => dictOf(options.copies ? recordedCopies(context) : []),
    manifest: () => context.record.manifest,
    extra: () => dictOf(context.extra),
    modified: () => nameList(kinds().modified),
    added: () => nameList(kinds().added),
    removed: () => nameList(kinds().removed),
    diffstat: () => output.capture(() => changes.writeStat(context)),
    diff: () => output.capture(() => changes.writePatch(context)),
  };
}

function usualFurtherNames(context: Context, { copies, stat, patch }: DisplayOptions): string[] {
  const { ui } = context.repo;
  const names = [...(stat ? ['diffstat'] : []), ...(patch ? ['diff'] : [])];
  if (ui.isDebug) names.push('manifest', 'extra', 'modified', 'added', 'removed');
  else if (ui.isVerbose) names.push('files');
  if (ui.isVerbose && !ui.isDebug && copies && recordedCopies(context).size) names.push('copies');
  return names;
}

export async function dataDisplay(
  repo: Repository,
  options: DisplayOptions,
  openChanges: () => Promise<ChangeWriter>,
): Promise<ChangesetDisplay> {
  const { ui } = repo;
  const formatter = await openFormatter(ui, repo, 'changeset', options.template);
  const changes = await openChanges();
  const fieldsOf = (context: Context): Fields => {
    if (ui.isQuiet && !options.template?.includes('(')) return { rev: context.rev, node: context.node };
    const fields = basicFields(context);
    const usual = usualFurtherNames(context, options);
    for (const [name, compute] of Object.entries(furtherFields(context, options, changes)))
      if (usual.includes(name) || formatter.wants(name)) fields[name] = compute();
    return fields;
  };
  // `hg` writes each changeset only when the next one starts, which shows beside a graph.
  let waiting: Mapping | undefined;
  const writeWaiting = () => waiting && formatter.item(waiting, () => '');
  return {
    heading: () => '',
    write(context) {
      writeWaiting();
      waiting = { context, fields: fieldsOf(context) };
    },
    end() {
      writeWaiting();
      formatter.end();
    },
  };
}
