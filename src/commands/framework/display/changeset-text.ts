/** A changeset as `hg log` shows it without a template or style. */
import { byKey } from '../../../foundation/base/collections';
import type { ByteString } from '../../../foundation/base/types';
import type { Ui } from '../../../foundation/ui/ui';
import { classifyChangedFiles } from '../../../repository/changesets/changes';
import type { Context } from '../../../repository/changesets/context';
import { recordedCopies } from '../../../repository/changesets/copies';
import {
  changesetLine,
  copiesLine,
  dateLine,
  descriptionLines,
  extraLine,
  filesLine,
  instabilityLine,
  LINES,
  manifestRevOf,
  parentLine,
  quietLine,
  summaryLine,
} from '../../../repository/changesets/log-lines';
import { notableParents } from '../../../repository/changesets/presentation';
import { bookmarksAt } from '../../../repository/names/bookmarks';
import { phaseName } from '../../../repository/names/phases';
import { tagsAt } from '../../../repository/names/tags';
import { describeFate, fatesOf } from '../../../repository/obsolescence/fate';
import { markersOf } from '../../../repository/obsolescence/obsolescence';
import { DEFAULT_BRANCH } from '../../../repository/store/changelog';

function describeNames(ui: Ui, { repo, rev, branch }: Context): ByteString {
  let text = branch === DEFAULT_BRANCH ? '' : LINES.branch(ui, branch);
  for (const name of bookmarksAt(repo, rev)) text += LINES.bookmark(ui, name);
  for (const name of tagsAt(repo, rev)) text += LINES.tag(ui, name);
  return text;
}

function describePlace(ui: Ui, context: Context): ByteString {
  let parents = '';
  for (const parent of notableParents(context)) parents += parentLine(ui, parent);
  if (!ui.isDebug) return parents;
  const phase = LINES.phase(ui, phaseName(context.repo, context.rev));
  return phase + parents + LINES.manifest(ui, `${manifestRevOf(context)}:${context.record.manifest}`);
}

function describeTroubles(ui: Ui, context: Context): ByteString {
  const { repo, rev } = context;
  if (!markersOf(repo).all.length) return '';
  const fates = fatesOf(repo, rev).map((fate) => LINES.obsolete(ui, describeFate(repo, fate)));
  return instabilityLine(ui, context) + fates.join('');
}

function describeFiles(ui: Ui, context: Context, showsCopies: boolean): ByteString {
  const copies = showsCopies ? copiesLine(ui, recordedCopies(context)) : '';
  if (!ui.isDebug) return filesLine(ui, 'files', context.changedFiles) + copies;
  const changes = classifyChangedFiles(context);
  const files = (['modified', 'added', 'removed'] as const).map((kind) => filesLine(ui, kind, changes[kind]));
  const extras = [...context.extra].sort(byKey).map(([key, value]) => extraLine(ui, key, value));
  return [...files, copies, ...extras].join('');
}

export function formatChangeset(context: Context, showsCopies = false): ByteString {
  const { ui } = context.repo;
  if (ui.isQuiet) return quietLine(ui, context);
  const identity = changesetLine(ui, context) + describeNames(ui, context) + describePlace(ui, context);
  const origin = LINES.user(ui, context.user) + dateLine(ui, context) + describeTroubles(ui, context);
  const content = ui.isVerbose
    ? describeFiles(ui, context, showsCopies) + descriptionLines(ui, context)
    : summaryLine(ui, context);
  return `${identity}${origin}${content}\n`;
}
