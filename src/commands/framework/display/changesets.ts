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
import { DateValue, dictOf, type Fields, listOf, type Mapping } from '../../../languages/template/values';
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
  const { chooseStyle, chooseTemplate, literalTemplate, unquote } = await loadTemplates(ui);
  if (template) return chooseTemplate(ui, repo, 'changeset', template);
  return configured && !style
    ? literalTemplate(ui, repo, unquote(configured))
    : chooseStyle(ui, repo, 'changeset', styleName!);
}

/** Writes the diffstat and patch of a changeset, as far as the options ask for them. */
class ChangeWriter {
  constructor(
    private readonly options: DisplayOptions,
    private readonly diffOptions: DiffOptions,
  ) {}

  writeStat(context: Context, graphWidth?: number): void {
    writeDiffstat(context.p1, context, this.diffOptions, this.options.scopeOf?.(context), graphWidth);
  }

  writePatch(context: Context): void {
    writePatch(context.p1, context, this.diffOptions, this.options.scopeOf?.(context));
  }

  /** A blank line follows each of the two. */
  write(context: Context, graphWidth?: number): void {
    const { ui } = context.repo;
    if (this.options.stat) {
      this.writeStat(context, graphWidth);
      ui.write('\n');
    }
    if (this.options.patch) {
      this.writePatch(context);
      ui.write('\n');
    }
  }

  fieldsOf(context: Context): Fields {
    const { output } = context.repo.ui;
    return {
      diffstat: this.options.stat ? output.capture(() => this.writeStat(context)) : undefined,
      diff: this.options.patch ? output.capture(() => this.writePatch(context)) : undefined,
    };
  }
}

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

function plainDisplay({ ui }: Repository, options: DisplayOptions, changes?: ChangeWriter): ChangesetDisplay {
  return {
    heading: () => '',
    write(context, graphWidth) {
      ui.write(formatChangeset(context, options.copies));
      if (!ui.isQuiet) changes?.write(context, graphWidth);
    },
    end() {},
  };
}

/** For `-T json` and `-T cbor`. */
async function dataDisplay(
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

/** A style's `header` is shown whenever its text changes, and its `footer` once, at the end. */
function templateDisplay(
  { ui }: Repository,
  { templater, main, part }: TemplateChoice,
  options: DisplayOptions,
  changes?: ChangeWriter,
): ChangesetDisplay {
  const partShower = (partName: string) => {
    const name = part(partName);
    return (mapping: Mapping = {}) => (name === undefined ? '' : templater.show(name, mapping));
  };
  const showHeader = partShower('header');
  const showSeparator = partShower('separator');
  const showFooter = partShower('footer');
  let index = 0;
  let lastHeading = '';
  let footer = '';
  ui.write(partShower('docheader')());
  return {
    heading(context) {
      const heading = showHeader({ context });
      if (heading === lastHeading) return '';
      lastHeading = heading;
      return heading;
    },
    write(context, graphwidth) {
      const mapping = { context, fields: { index, graphwidth, _showscopies: options.copies } };
      const separator = index ? showSeparator() : '';
      index++;
      ui.write(separator + templater.show(main, mapping));
      changes?.write(context, graphwidth);
      footer ||= showFooter(mapping);
    },
    end: () => ui.write(footer + partShower('docfooter')()),
  };
}

export async function openChangesetDisplay(repo: Repository, options: DisplayOptions): Promise<ChangesetDisplay> {
  const changes =
    options.patch || options.stat
      ? new ChangeWriter(options, await resolveDiffOptions(repo.ui, { git: options.git }))
      : undefined;
  if (options.template === 'json' || options.template === 'cbor') return dataDisplay(repo, options, changes);
  const choice = await chooseLogTemplate(repo, options);
  return choice ? templateDisplay(repo, choice, options, changes) : plainDisplay(repo, options, changes);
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
