/** The styles that look like plain `hg log`: default, phases, bisect and status. Each is a choice of rows from one table. */
import type { ByteString, RepoPath } from '../../../foundation/base/types';
import type { Ui } from '../../../foundation/ui/ui';
import type { Context } from '../../../repository/changesets/context';
import {
  changesetLine,
  copiesLine,
  dateLine,
  descriptionLines,
  extraLine,
  filesLine,
  instabilityLine,
  LINES,
  parentLine,
  quietLine,
  summaryLine,
  titled,
} from '../../../repository/changesets/log-lines';
import { STATUS_LETTERS } from '../../../repository/changesets/status';
import { bisectLabel } from '../../../repository/graph/bisect-state';
import { phaseName } from '../../../repository/names/phases';
import { describeFate, fatesOf } from '../../../repository/obsolescence/fate';
import { changesOf, pathFromCurrentFolder, requestedCopies } from '../keywords/files';
import type { Scope } from '../scope';
import type { Shown } from './shown';
import { fromChangeset, type Renderer, type Style } from './style';

type Detail = 'normal' | 'verbose' | 'debug';
type Variant = 'default' | 'phases' | 'bisect' | 'status';

const always = () => true;
const whenDebugging = (detail: Detail) => detail === 'debug';
const withTroubles = (detail: Detail, variant: Variant) =>
  variant === 'default' || (variant === 'phases' && detail === 'debug');
const withFilesByKind = (detail: Detail, variant: Variant) => detail === 'debug' && variant !== 'status';

/** The rows from top to bottom, and when each is shown. A row is a keyword or one of the parts below. */
const ROWS: readonly [name: string, isShown: (detail: Detail, variant: Variant) => boolean][] = [
  ['cset', always],
  ['lbisect', (_, variant) => variant === 'bisect'],
  ['branches', always],
  ['bookmarks', always],
  ['tags', always],
  ['lphase', (detail, variant) => detail === 'debug' || variant === 'phases'],
  ['parents', always],
  ['manifest', whenDebugging],
  ['luser', always],
  ['ldate', always],
  ['ltroubles', withTroubles],
  ['lobsfate', withTroubles],
  ['lfiles', (detail, variant) => detail === 'verbose' && variant !== 'status'],
  ['lfile_mods', withFilesByKind],
  ['lfile_adds', withFilesByKind],
  ['lfile_dels', withFilesByKind],
  ['lfile_copies_switch', (detail, variant) => detail !== 'normal' && variant !== 'status'],
  ['extras', whenDebugging],
  ['summary', (detail) => detail === 'normal'],
  ['description', (detail) => detail !== 'normal'],
  ['lfiles', (_, variant) => variant === 'status'],
];

const shownRow = (show: (ui: Ui, shown: Shown) => ByteString) => fromChangeset((shown, { ui }) => show(ui, shown));
const row = (show: (ui: Ui, context: Context) => ByteString) => shownRow((ui, { context }) => show(ui, context));
const idRow = (show: typeof changesetLine) => shownRow((ui, { context, id }) => show(ui, context, id));

/** The line for one member of a list keyword, which passes the member as a field. */
function memberRow(name: 'branch' | 'bookmark' | 'tag'): Renderer {
  return { render: (scope) => LINES[name](scope.ui, scope.textOf(name)) };
}

function fateLines(ui: Ui, { repo, rev }: Context): ByteString {
  const lines = fatesOf(repo, rev).map((fate) => titled('obsolete', describeFate(repo, fate)));
  return ui.label(lines.join(''), 'log.obsfate');
}

/** The names are those that users' map files know from `hg`. */
const PARTS: Style = {
  cset: idRow(changesetLine),
  lnode: idRow(quietLine),
  branch: memberRow('branch'),
  bookmark: memberRow('bookmark'),
  tag: memberRow('tag'),
  lphase: row((ui, { repo, rev }) => LINES.phase(ui, phaseName(repo, rev))),
  parent: idRow(parentLine),
  manifest: { render: (scope) => LINES.manifest(scope.ui, `${scope.textOf('rev')}:${scope.textOf('node')}`) },
  luser: shownRow((ui, { user }) => LINES.user(ui, user)),
  ldate: shownRow(dateLine),
  ltroubles: row(instabilityLine),
  lobsfate: row(fateLines),
  lfiles: row((ui, { changedFiles }) => filesLine(ui, 'files', changedFiles)),
  lfile_mods: row((ui, context) => filesLine(ui, 'modified', changesOf(context).modified)),
  lfile_adds: row((ui, context) => filesLine(ui, 'added', changesOf(context).added)),
  lfile_dels: row((ui, context) => filesLine(ui, 'removed', changesOf(context).removed)),
  lfile_copies_switch: fromChangeset(({ context }, scope) => copiesLine(scope.ui, requestedCopies(context, scope))),
  extra: { render: (scope) => extraLine(scope.ui, scope.textOf('key'), scope.textOf('value')) },
  summary: shownRow(summaryLine),
  description: shownRow(descriptionLines),
};

/** Rows are looked up by name for each changeset, so that a map file's own part takes the place of ours. */
function pageOf(detail: Detail, variant: Variant): Renderer {
  const names = ROWS.filter(([, isShown]) => isShown(detail, variant)).map(([name]) => name);
  return { render: (scope) => `${names.reduce((text, name) => text + scope.textOf(name), '')}\n` };
}

function styleOf(variant: Variant): Style {
  return {
    ...PARTS,
    changeset: pageOf('normal', variant),
    changeset_verbose: pageOf('verbose', variant),
    changeset_debug: pageOf('debug', variant),
    changeset_quiet: { render: (scope) => scope.textOf('lnode') },
  };
}

function bisectionOf({ repo, rev }: Context): { state: string; labels: string } {
  const state = bisectLabel(repo, rev) ?? '';
  return { state, labels: state ? `log.bisect bisect.${state.split(' ')[0]}` : 'log.bisect' };
}

function bisectionLine(ui: Ui, context: Context): ByteString {
  const { state, labels } = bisectionOf(context);
  return ui.label(titled('bisect', state), labels);
}

function quietBisectionLine(ui: Ui, { context, id }: Shown): ByteString {
  const { state, labels } = bisectionOf(context);
  return `${ui.label(state[0]?.toUpperCase() ?? ' ', labels)} ${id}\n`;
}

/** The changed files as `hg status --change` lists them. */
function statusLines({ context }: Shown, scope: Scope): ByteString {
  if (!context.changedFiles.length) return '';
  const { ui } = scope;
  const changes = changesOf(context);
  const copies = requestedCopies(context, scope);
  const sourceLine = (path: RepoPath) => (copies.has(path) ? ui.label(`  ${copies.get(path)}\n`, 'status.copied') : '');
  const lines = (['modified', 'added', 'removed'] as const).flatMap((kind) =>
    changes[kind].map((path) => ui.label(`${STATUS_LETTERS[kind]} ${path}\n`, `status.${kind}`) + sourceLine(path)),
  );
  return ui.label('files:\n', 'ui.note log.files') + lines.join('');
}

/** For `hg status -T status`. */
function fileStatus(scope: Scope): ByteString {
  const fromHere = (path: ByteString) => pathFromCurrentFolder(scope.repo!, path);
  const source = scope.textOf('source');
  return `${scope.textOf('status')} ${fromHere(scope.textOf('path'))}\n${source && `  ${fromHere(source)}\n`}`;
}

export const DEFAULT_STYLE = styleOf('default');
export const PHASES_STYLE = styleOf('phases');
export const STATUS_STYLE: Style = {
  ...styleOf('status'),
  lfiles: fromChangeset(statusLines),
  status: { render: fileStatus },
};
export const BISECT_STYLE: Style = {
  ...styleOf('bisect'),
  lbisect: row(bisectionLine),
  changeset_quiet: shownRow(quietBisectionLine),
};
