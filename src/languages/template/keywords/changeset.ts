/** Keywords for what a changeset records about itself. */
import { byKey } from '../../../foundation/base/collections';
import { escapeBytes, firstLine, trim } from '../../../foundation/base/strings';
import { NULL_REV, shortNode } from '../../../foundation/base/types';
import type { Context } from '../../../repository/changesets/context';
import { manifestRevOf } from '../../../repository/changesets/log-lines';
import { phaseName, phaseOf } from '../../../repository/names/phases';
import { styledList } from '../lists';
import { usualSummary } from '../one-line-summary';
import { type Keyword, ofChangeset, type Scope } from '../scope';
import { DateValue, Item, type Value } from '../values';

/** `{date}` shows its seconds with a fraction of zero, and the offset directly after that. */
const DATE_SEPARATOR = '.0';

/** The template that holds `command-templates.oneline-summary`, if that is set. */
export const CONFIGURED_SUMMARY = '_onelinesummary';

function negativeRev({ repo, rev, isWorking }: Context): Value {
  return rev === NULL_REV || isWorking ? null : rev - repo.changelog.length;
}

function extrasOf({ extra }: Context, scope: Scope): Value {
  const entries = [...extra].sort(byKey);
  const items = entries.map(
    ([key, value]) => new Item(value, { fields: { key, value } }, () => `${key}=${escapeBytes(value)}`),
  );
  return styledList(scope, items, { name: 'extra', terminator: '', keys: entries.map(([key]) => key) });
}

/** A template named `manifest` says how it is shown. */
function manifestOf(context: Context, scope: Scope): Value {
  const { library, ui } = scope;
  const rev = manifestRevOf(context);
  const node = context.record.manifest;
  const mapping = { context: null, fields: { rev, node } };
  const text = library.has('manifest')
    ? library.render('manifest', scope.with(mapping))
    : `${rev}:${ui.isDebug ? node : shortNode(node)}`;
  return new Item(text, mapping);
}

function summaryOf(context: Context, scope: Scope): Value {
  const { library, ui } = scope;
  return library.has(CONFIGURED_SUMMARY)
    ? firstLine(library.render(CONFIGURED_SUMMARY, scope))
    : usualSummary(ui, context);
}

const author = ofChangeset('The author, unchanged.', ({ user }) => user);

export const CHANGESET_KEYWORDS: Record<string, Keyword> = {
  rev: ofChangeset('The revision number.', ({ rev }) => rev),
  negrev: ofChangeset('The revision number, counted back from the end.', negativeRev),
  node: ofChangeset('The hash, 40 hex digits.', ({ node }) => node),
  author,
  user: author,
  date: ofChangeset(
    'When it was committed. Use a filter to make it readable.',
    ({ date }) => new DateValue(date, DATE_SEPARATOR),
  ),
  desc: ofChangeset('The description.', ({ description }) => trim(description)),
  extras: ofChangeset('The extra fields, with key and value.', extrasOf),
  manifest: ofChangeset('', manifestOf),
  phase: ofChangeset('The name of the phase.', ({ repo, rev }) => phaseName(repo, rev)),
  phaseidx: ofChangeset('The number of the phase.', ({ repo, rev }) => phaseOf(repo, rev)),
  onelinesummary: ofChangeset('A summary in one line.', summaryOf),
};
