/** The `title: value` lines of `hg log`. The plain output and the styles that resemble it are both made of them. */
import { formatDate } from '../../foundation/base/date-format';
import { escapeBytes, firstLine, trim } from '../../foundation/base/strings';
import { type ByteString, type RepoPath, WORKING_REV } from '../../foundation/base/types';
import type { Ui } from '../../foundation/ui/ui';
import { phaseName } from '../names/phases';
import { instabilitiesOf, obsoleteRevs } from '../obsolescence/obsolescence';
import type { Context } from './context';
import { changesetId } from './presentation';

const TITLE_WIDTH = 13;

export function titled(title: string, value: ByteString): ByteString {
  return `${`${title}:`.padEnd(TITLE_WIDTH)}${value}\n`;
}

/** The title is padded once, as most lines are shown for every changeset. */
function lineOf(title: string, usualLabels: string) {
  const start = `${title}:`.padEnd(TITLE_WIDTH);
  return (ui: Ui, value: ByteString, labels = usualLabels) => ui.label(`${start}${value}\n`, labels);
}

export const LINES = {
  changeset: lineOf('changeset', 'log.changeset'),
  branch: lineOf('branch', 'log.branch'),
  bookmark: lineOf('bookmark', 'log.bookmark'),
  tag: lineOf('tag', 'log.tag'),
  phase: lineOf('phase', 'log.phase'),
  parent: lineOf('parent', 'log.parent'),
  manifest: lineOf('manifest', 'ui.debug log.manifest'),
  user: lineOf('user', 'log.user'),
  date: lineOf('date', 'log.date'),
  instability: lineOf('instability', 'log.instability'),
  obsolete: lineOf('obsolete', 'log.obsfate'),
  files: lineOf('files', 'ui.note log.files'),
  modified: lineOf('files', 'ui.debug log.files'),
  added: lineOf('files+', 'ui.debug log.files'),
  removed: lineOf('files-', 'ui.debug log.files'),
  copies: lineOf('copies', 'ui.note log.copies'),
  extra: lineOf('extra', 'ui.debug log.extra'),
  summary: lineOf('summary', 'log.summary'),
};

export function changesetLabels({ repo, rev }: Context): string {
  const labels = ['log.changeset', `changeset.${phaseName(repo, rev)}`];
  if (obsoleteRevs(repo).has(rev)) labels.push('changeset.obsolete');
  const instabilities = instabilitiesOf(repo, rev);
  if (instabilities.length) labels.push('changeset.unstable', ...instabilities.map((name) => `instability.${name}`));
  return labels.join(' ');
}

export function changesetLine(ui: Ui, context: Context, id = changesetId(context)): ByteString {
  return LINES.changeset(ui, id, ui.painter && changesetLabels(context));
}

/** All that `--quiet` shows. */
export function quietLine(ui: Ui, context: Context, id = changesetId(context)): ByteString {
  return ui.label(`${id}\n`, 'log.node');
}

export function parentLine(ui: Ui, parent: Context, id = changesetId(parent)): ByteString {
  const labels = ui.painter && `log.parent changeset.${phaseName(parent.repo, parent.rev)}`;
  return LINES.parent(ui, id, labels);
}

export function dateLine(ui: Ui, { date }: Pick<Context, 'date'>): ByteString {
  return LINES.date(ui, formatDate(date));
}

/** The working directory's manifest is not stored, so it is shown with the working directory's revision number. */
export function manifestRevOf({ repo, record }: Context): number {
  return repo.store.manifestLog.findRev(record.manifest) ?? WORKING_REV;
}

export function instabilityLine(ui: Ui, { repo, rev }: Context): ByteString {
  const names = instabilitiesOf(repo, rev);
  return names.length ? LINES.instability(ui, names.join(', ')) : '';
}

export function filesLine(
  ui: Ui,
  kind: 'files' | 'modified' | 'added' | 'removed',
  paths: readonly RepoPath[],
): ByteString {
  return paths.length ? LINES[kind](ui, paths.join(' ')) : '';
}

export function copiesLine(ui: Ui, copies: ReadonlyMap<RepoPath, RepoPath>): ByteString {
  return copies.size ? LINES.copies(ui, Array.from(copies, ([path, source]) => `${path} (${source})`).join(' ')) : '';
}

export function extraLine(ui: Ui, key: ByteString, value: ByteString): ByteString {
  return LINES.extra(ui, `${key}=${escapeBytes(value)}`);
}

export function summaryLine(ui: Ui, context: Pick<Context, 'description'>): ByteString {
  const description = trim(context.description);
  return description && LINES.summary(ui, firstLine(description));
}

export function descriptionLines(ui: Ui, context: Pick<Context, 'description'>): ByteString {
  const description = trim(context.description);
  const labels = 'ui.note log.description';
  return description && `${ui.label('description:\n', labels)}${ui.label(description, labels)}\n\n`;
}
