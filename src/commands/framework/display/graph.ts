import { lazy } from '../../../foundation/base/collections';
import type { Context } from '../../../repository/changesets/context';
import { edgeFinder } from '../../../repository/graph/graph-edges';
import { graphSymbol } from '../../../repository/changesets/presentation';
import type { Repository } from '../../../repository/repository';
import type { RevSet } from '../../../languages/revset/rev-set';
import { loadTemplates } from '../../../languages/template/formatter';
import type { Ui } from '../../../foundation/ui/ui';
import { AsciiGraph, ENDING, type GraphStyle } from './ascii-graph';
import { type DisplayOptions, openChangesetDisplay } from './changesets';

function graphStyle(ui: Ui): GraphStyle {
  if (ui.isPlain('graph')) return { strokes: { parent: '|', indirect: '|', missing: '|' }, isShort: false };
  const stroke = (name: string, usual: string) =>
    (ui.config.get('experimental', `graphstyle.${name}`) ?? usual) || ENDING;
  return {
    strokes: { parent: stroke('parent', '|'), indirect: stroke('grandparent', ':'), missing: stroke('missing', '') },
    isShort: ui.config.boolean('experimental', 'graphshorten') ?? false,
  };
}

async function symbolChooser(repo: Repository): Promise<(context: Context) => string> {
  const { ui } = repo;
  const template = ui.config.get('command-templates', 'graphnode') ?? ui.config.get('ui', 'graphnodetemplate');
  if (!template) return graphSymbol;
  const { templater, main } = (await loadTemplates(ui)).literalTemplate(
    ui,
    repo,
    template.replace(/^(['"])([^]*)\1$/, '$2'),
  );
  return (context) => templater.show(main, { context });
}

/** Children must come before their parents. With `hidesOutside`, no line leads to a changeset that is not shown. */
export async function showGraph(
  repo: Repository,
  revs: RevSet,
  options: DisplayOptions,
  hidesOutside = false,
): Promise<void> {
  const { ui } = repo;
  const [display, symbolOf] = [await openChangesetDisplay(repo, options), await symbolChooser(repo)];
  const graph = new AsciiGraph(graphStyle(ui));
  const edgesOf = edgeFinder(
    repo,
    (rev) => revs.has(rev),
    lazy(() => revs.sorted().first()!),
  );
  for (const rev of revs) {
    const context = repo.context(rev);
    ui.write(display.heading(context));
    const textFor = (width: number) =>
      ui.output
        .capture(() => display.write(context, width))
        .replace(/\n$/, '')
        .split('\n');
    ui.write(
      graph.draw(
        rev,
        edgesOf(rev).filter(({ kind }) => !hidesOutside || kind === 'parent'),
        symbolOf(context),
        textFor,
      ),
    );
  }
  display.end();
}
