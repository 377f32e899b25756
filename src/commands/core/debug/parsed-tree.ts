import { HgError } from '../../../foundation/base/errors';
import type { ByteString } from '../../../foundation/base/types';
import type { Ui } from '../../../foundation/ui/ui';
import { list } from '../../framework/command';

export const stageOption = { showStage: list('p', 'NAME', 'show the expression as a tree; the one stage is "parsed"') };

/** For `debugrevspec` and `debugfileset`. `--show-stage` prints the tree under a heading, and `-v` without one. */
export function showParsedTree(ui: Ui, stages: ByteString[], print: () => ByteString): void {
  const other = stages.find((stage) => stage !== 'parsed');
  if (other !== undefined) throw new HgError('ABORT', `invalid stage name: ${other}`);
  if (stages.length || ui.isVerbose) ui.write(`${stages.length ? '* parsed:\n' : ''}${print()}\n`);
}
