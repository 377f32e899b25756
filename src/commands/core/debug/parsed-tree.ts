import { HgError } from '../../../foundation/base/errors';
import type { ByteString } from '../../../foundation/base/types';
import type { Ui } from '../../../foundation/ui/ui';
import type { Tree } from '../../../languages/syntax/parser';
import { list } from '../../framework/command';

export const stageOption = (names: string) => ({
  showStage: list('p', 'NAME', `show the expression as a tree, at a stage: ${names}`),
});

/** What turns the tree of each stage into that of the next. The first stage, `parsed`, is not among them. */
export type Stages = Record<string, (tree: Tree) => Tree>;

interface Steps {
  parse: () => Tree;
  stages: Stages;
  print: (tree: Tree) => ByteString;
}

/** `--show-stage` prints each tree under a heading. `-v` prints the first without one, and the others if they differ. */
export function showStages(ui: Ui, chosen: ByteString[], { parse, stages, print }: Steps): void {
  const unknown = chosen.find((name) => name !== 'parsed' && !Object.hasOwn(stages, name));
  if (unknown !== undefined) throw new HgError('ABORT', `invalid stage name: ${unknown}`);
  let tree = parse();
  let shown = print(tree);
  if (chosen.includes('parsed') || (ui.isVerbose && !chosen.length))
    ui.write(`${chosen.length ? '* parsed:\n' : ''}${shown}\n`);
  for (const [name, advance] of Object.entries(stages)) {
    tree = advance(tree);
    const text = print(tree);
    if (chosen.includes(name) || (ui.isVerbose && !chosen.length && text !== shown)) ui.write(`* ${name}:\n${text}\n`);
    shown = text;
  }
}
