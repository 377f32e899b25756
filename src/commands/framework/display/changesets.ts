/** Shows changesets for `log` and its kin: plainly, as data, or through a template, with their patches if asked. */
import type { ByteString } from '../../../foundation/base/types';
import type { DiffOptions } from '../../../foundation/diff/options';
import { bookmarksAt } from '../../../repository/names/bookmarks';
import { classifyChangedFiles } from '../../../repository/changesets/changes';
import type { Context } from '../../../repository/changesets/context';
import { recordedCopies } from '../../../repository/changesets/copies';
import { phaseName } from '../../../repository/names/phases';
import type { Repository } from '../../../repository/repository';
import { tagsAt } from '../../../repository/names/tags';
import type { TemplateChoice } from '../../../languages/template/choice';
import { loadTemplates, openFormatter } from '../../../languages/template/formatter';
import { DateValue, dictOf, type Fields, listOf } from '../../../languages/template/values';
import { resolveDiffOptions } from '../common-options';
import { formatChangeset } from './changeset-text';
import { type PatchScope, writeDiffstat, writePatch } from './patches';

export interface DisplayOptions {
  template?: ByteString;
  style?: ByteString;
  patch?: boolean;
  stat?: boolean;
  git?: boolean;
  copies?: boolean;
  /** Show nothing of a changeset whose patch cannot be read. */
  isAllOrNothing?: boolean;
  /** Which files' changes to show for a changeset. */
  scopeOf?: (context: Context) => PatchScope;
}

export interface ChangesetDisplay {
  /** What goes before a changeset and is not part of it, such as a heading for each day. */
  heading(context: Context): ByteString;
  /** `graphWidth` is the width that a graph takes beside it. */
  write(context: Context, graphWidth?: number): void;
  end(): void;
}

async function chooseLogTemplate(
  repo: Repository,
  { template, style }: DisplayOptions,
): Promise<TemplateChoice | undefined> {
  const { ui } = repo;
  const configured = ui.config.get('command-templates', 'log') ?? ui.config.get('ui', 'logtemplate');
  const styleName = style || ui.config.get('ui', 'style');
  if (!template && !configured && !styleName) return undefined;
  const { chooseStyle, chooseTemplate, literalTemplate } = await loadTemplates(ui);
  if (template) return chooseTemplate(ui, repo, 'changeset', template);
  return configured && !style
    ? literalTemplate(ui, repo, configured.replace(/^(['"])([^]*)\1$/, '$2'))
    : chooseStyle(ui, repo, 'changeset', styleName!);
}

function changesetFields(context: Context, showsCopies = false): Fields {
  const { repo, rev, node } = context;
  const { ui } = repo;
  if (ui.isQuiet) return { rev, node };
  const names = (values: readonly ByteString[]) => listOf(values, 'name');
  const status = ui.isDebug ? classifyChangedFiles(context) : undefined;
  const copies = showsCopies && ui.isVerbose && !status ? recordedCopies(context) : undefined;
  return {
    rev,
    node,
    branch: context.branch,
    phase: phaseName(repo, rev),
    user: context.user,
    date: new DateValue(context.date),
    desc: context.description,
    bookmarks: names(bookmarksAt(repo, rev)),
    tags: names(tagsAt(repo, rev)),
    parents: names(context.parents.map((parent) => parent.node)),
    ...(status && {
      manifest: context.record.manifest,
      extra: dictOf(context.extra),
      modified: names(status.modified),
      added: names(status.added),
      removed: names(status.removed),
    }),
    files: ui.isVerbose && !status ? names(context.changedFiles) : undefined,
    copies: copies?.size ? dictOf(copies) : undefined,
  };
}

function templateDisplay(
  repo: Repository,
  { templater, main, part }: TemplateChoice,
  options: DisplayOptions,
  writeChanges: ChangesetDisplay['write'],
): ChangesetDisplay {
  const { ui } = repo;
  const render = (name: string, mapping = {}) => (part(name) === undefined ? '' : templater.show(part(name)!, mapping));
  let [index, lastHeading, footer] = [0, '', ''];
  ui.write(render('docheader'));
  return {
    heading(context) {
      const heading = render('header', { context });
      return heading === lastHeading ? '' : (lastHeading = heading);
    },
    write(context, graphwidth) {
      const mapping = { context, fields: { index, graphwidth, _showscopies: options.copies } };
      ui.write((index++ ? render('separator') : '') + templater.show(main, mapping));
      writeChanges(context, graphwidth);
      footer ||= render('footer', mapping);
    },
    end: () => ui.write(footer + render('docfooter')),
  };
}

export async function openChangesetDisplay(repo: Repository, options: DisplayOptions): Promise<ChangesetDisplay> {
  const { ui } = repo;
  const diffOptions: DiffOptions | undefined =
    options.patch || options.stat ? await resolveDiffOptions(ui, { git: options.git }) : undefined;
  const stat = (context: Context, margin?: number) =>
    writeDiffstat(context.p1, context, diffOptions!, options.scopeOf?.(context), margin);
  const patch = (context: Context) => writePatch(context.p1, context, diffOptions!, options.scopeOf?.(context));
  const writeChanges = (context: Context, graphWidth?: number) => {
    if (options.stat) stat(context, graphWidth);
    if (options.stat && options.patch) ui.write('\n');
    if (options.patch) patch(context);
    if (diffOptions) ui.write('\n');
  };

  if (options.template === 'json' || options.template === 'cbor') {
    const formatter = await openFormatter(ui, repo, 'changeset', options.template);
    const write = (context: Context) => {
      const captured = (isWanted: boolean | undefined, show: (context: Context) => void) =>
        isWanted && !ui.isQuiet ? ui.output.capture(() => show(context)) : undefined;
      formatter.item(
        {
          fields: {
            ...changesetFields(context, options.copies),
            diffstat: captured(options.stat, stat),
            diff: captured(options.patch, patch),
          },
        },
        () => '',
      );
    };
    return { heading: () => '', write, end: () => formatter.end() };
  }
  const choice = await chooseLogTemplate(repo, options);
  if (choice) return templateDisplay(repo, choice, options, writeChanges);
  const write = (context: Context, graphWidth?: number) => {
    ui.write(formatChangeset(context, options.copies));
    if (!ui.isQuiet) writeChanges(context, graphWidth);
  };
  return { heading: () => '', write, end() {} };
}

export async function showChangesets(repo: Repository, revs: Iterable<number>, options: DisplayOptions): Promise<void> {
  const display = await openChangesetDisplay(repo, options);
  const show = (rev: number) => {
    const context = repo.context(rev);
    const heading = display.heading(context);
    if (heading) repo.ui.write(heading);
    display.write(context);
  };
  for (const rev of revs)
    if (options.isAllOrNothing) repo.ui.output.allOrNothing(() => show(rev));
    else show(rev);
  display.end();
}
