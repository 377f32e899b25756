/** Changesets as `-T json` and `-T cbor` show them. */
import type { ByteString } from '../../../foundation/base/types';
import { openFormatter } from '../../../languages/template/formatter';
import { DateValue, dictOf, type Fields, listOf } from '../../../languages/template/values';
import { classifyChangedFiles } from '../../../repository/changesets/changes';
import type { Context } from '../../../repository/changesets/context';
import { recordedCopies } from '../../../repository/changesets/copies';
import { bookmarksAt } from '../../../repository/names/bookmarks';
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
    bookmarks: nameList(bookmarksAt(repo, rev)),
    tags: nameList(tagsAt(repo, rev)),
    parents: nameList(context.parents.map((parent) => parent.node)),
  };
}

function verboseFields(context: Context, showsCopies = false): Fields {
  const copies = showsCopies ? recordedCopies(context) : undefined;
  return { files: nameList(context.changedFiles), copies: copies?.size ? dictOf(copies) : undefined };
}

function debugFields(context: Context): Fields {
  const { modified, added, removed } = classifyChangedFiles(context);
  return {
    manifest: context.record.manifest,
    extra: dictOf(context.extra),
    modified: nameList(modified),
    added: nameList(added),
    removed: nameList(removed),
  };
}

export async function dataDisplay(
  repo: Repository,
  options: DisplayOptions,
  changes?: ChangeWriter,
): Promise<ChangesetDisplay> {
  const { ui } = repo;
  const formatter = await openFormatter(ui, repo, 'changeset', options.template);
  const fieldsOf = (context: Context): Fields => {
    if (ui.isQuiet) return { rev: context.rev, node: context.node };
    const fields = basicFields(context);
    if (ui.isDebug) Object.assign(fields, debugFields(context));
    else if (ui.isVerbose) Object.assign(fields, verboseFields(context, options.copies));
    return Object.assign(fields, changes?.fieldsOf(context));
  };
  return {
    heading: () => '',
    write: (context) => formatter.item({ fields: fieldsOf(context) }, () => ''),
    end: () => formatter.end(),
  };
}
