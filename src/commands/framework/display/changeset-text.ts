/** The usual look of a changeset. */
import { byKey } from '../../../foundation/base/collections';
import { formatDate } from '../../../foundation/base/date-format';
import { escapeBytes, firstLine, trim } from '../../../foundation/base/strings';
import { type ByteString, WORKING_REV } from '../../../foundation/base/types';
import { bookmarksAt } from '../../../repository/names/bookmarks';
import { classifyChangedFiles } from '../../../repository/changesets/changes';
import type { Context } from '../../../repository/changesets/context';
import { recordedCopies } from '../../../repository/changesets/copies';
import { describeFate, fatesOf } from '../../../repository/obsolescence/fate';
import { instabilitiesOf, markersOf, obsoleteRevs } from '../../../repository/obsolescence/obsolescence';
import { phaseName } from '../../../repository/names/phases';
import { changesetId, notableParents } from '../../../repository/changesets/presentation';
import { tagsAt } from '../../../repository/names/tags';
import { DEFAULT_BRANCH } from '../../../repository/store/changelog';

export function changesetLabels({ repo, rev }: Context): string {
  const instabilities = instabilitiesOf(repo, rev);
  const labels = [
    'log.changeset',
    `changeset.${phaseName(repo, rev)}`,
    obsoleteRevs(repo).has(rev) && 'changeset.obsolete',
  ];
  return [
    ...labels,
    instabilities.length && 'changeset.unstable',
    ...instabilities.map((name) => `instability.${name}`),
  ]
    .filter(Boolean)
    .join(' ');
}

function describeFiles(context: Context, showsCopies: boolean): ByteString {
  const { ui } = context.repo;
  const list = (title: string, values: readonly ByteString[], labels: string) =>
    values.length ? ui.label(`${title}${values.join(' ')}\n`, labels) : '';
  const copies = showsCopies ? Array.from(recordedCopies(context), ([path, source]) => `${path} (${source})`) : [];
  const copyLine = list('copies:      ', copies, 'ui.note log.copies');
  if (!ui.isDebug) return list('files:       ', context.changedFiles, 'ui.note log.files') + copyLine;
  const { modified, added, removed } = classifyChangedFiles(context);
  const files = Object.entries({ 'files:       ': modified, 'files+:      ': added, 'files-:      ': removed }).map(
    ([title, paths]) => list(title, paths, 'ui.debug log.files'),
  );
  const extras = [...context.extra]
    .sort(byKey)
    .map(([key, value]) => list('extra:       ', [`${key}=${escapeBytes(value)}`], 'ui.debug log.extra'));
  return [...files, copyLine, ...extras].join('');
}

function describeTroubles({ repo, rev }: Context): ByteString {
  const instabilities = instabilitiesOf(repo, rev);
  const fates = fatesOf(repo, rev).map((fate) =>
    repo.ui.label(`obsolete:    ${describeFate(repo, fate)}\n`, 'log.obsfate'),
  );
  return (
    (instabilities.length ? repo.ui.label(`instability: ${instabilities.join(', ')}\n`, 'log.instability') : '') +
    fates.join('')
  );
}

export function formatChangeset(context: Context, showsCopies = false): ByteString {
  const { repo, rev } = context;
  const { ui } = repo;
  if (ui.isQuiet) return ui.label(`${changesetId(context)}\n`, 'log.node');
  const { branch } = context;
  let text = ui.label(`changeset:   ${changesetId(context)}\n`, ui.painter ? changesetLabels(context) : '');
  if (branch !== DEFAULT_BRANCH) text += ui.label(`branch:      ${branch}\n`, 'log.branch');
  for (const name of bookmarksAt(repo, rev)) text += ui.label(`bookmark:    ${name}\n`, 'log.bookmark');
  for (const name of tagsAt(repo, rev)) text += ui.label(`tag:         ${name}\n`, 'log.tag');
  if (ui.isDebug) text += ui.label(`phase:       ${phaseName(repo, rev)}\n`, 'log.phase');
  for (const parent of notableParents(context))
    text += ui.label(
      `parent:      ${changesetId(parent)}\n`,
      ui.painter ? `log.parent changeset.${phaseName(repo, parent.rev)}` : '',
    );
  if (ui.isDebug) {
    const { manifest } = context.record;
    text += ui.label(
      `manifest:    ${repo.store.manifestLog.findRev(manifest) ?? WORKING_REV}:${manifest}\n`,
      'ui.debug log.manifest',
    );
  }
  text += ui.label(`user:        ${context.user}\n`, 'log.user');
  text += ui.label(`date:        ${formatDate(context.date)}\n`, 'log.date');
  if (markersOf(repo).all.length) text += describeTroubles(context);
  if (ui.isVerbose) text += describeFiles(context, showsCopies);

  const description = trim(context.description);
  if (!description) return `${text}\n`;
  if (!ui.isVerbose) return `${text}${ui.label(`summary:     ${firstLine(description)}\n`, 'log.summary')}\n`;
  return `${text}${ui.label('description:\n', 'ui.note log.description')}${ui.label(description, 'ui.note log.description')}\n\n\n`;
}
