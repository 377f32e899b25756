import { lazy } from '../../../foundation/base/collections';
import { unquote } from '../../../foundation/base/strings';
import type { Ui } from '../../../foundation/ui/ui';
import type { RevSet } from '../../../languages/revset/rev-set';
import { loadTemplates } from '../../../languages/template/formatter';
import { WITHOUT_INDEX } from '../../../languages/template/values';
import type { Context } from '../../../repository/changesets/context';
import { graphSymbol } from '../../../repository/changesets/presentation';
import { type Edge, edgeFinder } from '../../../repository/graph/graph-edges';
import type { Repository } from '../../../repository/repository';
import { type DisplayOptions, openChangesetDisplay } from './changesets';
import { Lanes, type Stroke } from './text-graph/lanes';
import { Painter } from './text-graph/painter';

interface GraphStyle {
  strokes: Record<Edge['kind'], Stroke>;
  isShort: boolean;
}

function graphStyle(ui: Ui): GraphStyle {
  if (ui.isPlain('graph')) return { strokes: { parent: '|', indirect: '|', missing: '|' }, isShort: false };
  return {
    strokes: {
      parent: ui.config.value('experimental.graphstyle.parent'),
      indirect: ui.config.value('experimental.graphstyle.grandparent'),
      missing: ui.config.value('experimental.graphstyle.missing'),
    },
    isShort: ui.config.value('experimental.graphshorten'),
  };
}

async function symbolChooser(repo: Repository): Promise<(context: Context) => string> {
  const { ui } = repo;
  const template = ui.config.value('command-templates.graphnode');
  if (!template) return graphSymbol;
  const { templater, main } = (await loadTemplates(ui)).literalTemplate(ui, repo, unquote(template));
  return (context) => templater.show(main, { context, fields: WITHOUT_INDEX });
}

/** Children must come before their parents. With `hidesOutside`, no line leads to a changeset that is not shown. */
export async function showGraph(
  repo: Repository,
  revs: RevSet,
  options: DisplayOptions,
  hidesOutside = false,
): Promise<void> {
  const { ui } = repo;
  const display = await openChangesetDisplay(repo, options);
  const symbolOf = await symbolChooser(repo);
  const { strokes, isShort } = graphStyle(ui);
  const lanes = new Lanes();
  const painter = new Painter(isShort);
  const lowestShown = lazy(() => revs.sorted().first()!);
  const edgesOf = edgeFinder(repo, (rev) => revs.has(rev), lowestShown);
  for (const rev of revs) {
    const context = repo.context(rev);
    ui.write(display.heading(context));
    const textFor = (width: number) => {
      const text = ui.output.capture(() => display.write(context, width));
      return text.replace(/\n$/, '').split('\n');
    };
    const wanted = edgesOf(rev)
      .filter(({ kind }) => !hidesOutside || kind === 'parent')
      .map(({ to, kind }) => ({ to, stroke: strokes[kind] }));
    ui.write(painter.paint(lanes.place(rev, wanted), symbolOf(context), textFor));
  }
  display.end();
}
