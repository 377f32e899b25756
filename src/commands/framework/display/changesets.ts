/** Shows changesets for `log` and its kin: plainly, as data, or through a template, with their patches if asked. */
import type { TemplateChoice } from '../../../languages/template/choice';
import type { Repository } from '../../../repository/repository';
import { resolveDiffOptions } from '../common-options';
import { formatChangeset } from './changeset-text';
import { openDiffBase } from './diff-base';
import { type ChangesetDisplay, ChangeWriter, type DisplayOptions } from './display-parts';

export type { DisplayOptions };

async function chooseLogTemplate(
  repo: Repository,
  { template, style }: DisplayOptions,
): Promise<TemplateChoice | undefined> {
  const { ui } = repo;
  const configured = ui.config.value('command-templates.log');
  const styleName = style || ui.config.value('ui.style');
  if (!template && !configured && !styleName) return undefined;
  const { loadTemplates } = await import('../../../languages/template/formatter');
  const { chooseStyle, chooseTemplate, literalTemplate, unquote } = await loadTemplates(ui);
  if (template) return chooseTemplate(ui, repo, 'changeset', template);
  return configured && !style
    ? literalTemplate(ui, repo, unquote(configured))
    : chooseStyle(ui, repo, 'changeset', styleName!);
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

export async function openChangesetDisplay(repo: Repository, options: DisplayOptions): Promise<ChangesetDisplay> {
  const readDiffOptions = () => resolveDiffOptions(repo.ui, { git: options.git });
  if (/^(json|cbor)(\(.*\))?$/s.test(options.template ?? '')) {
    const { dataDisplay } = await import('./changeset-data');
    return dataDisplay(
      repo,
      options,
      async () => new ChangeWriter(options, await readDiffOptions(), await openDiffBase(repo)),
    );
  }
  // As in `hg`, a wrong setting for diffs is reported even where none is shown.
  const diffOptions = await readDiffOptions();
  const changes =
    options.patch || options.stat ? new ChangeWriter(options, diffOptions, await openDiffBase(repo)) : undefined;
  const choice = await chooseLogTemplate(repo, options);
  if (!choice) return plainDisplay(repo, options, changes);
  const { templateDisplay } = await import('./changeset-template');
  return templateDisplay(repo, choice, options, changes);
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
