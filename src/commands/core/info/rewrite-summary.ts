import { Repository } from '../../../repository/repository';
import { readHisteditState } from '../../../operations/rewrite/histedit/state';
import { readRebaseState } from '../../../operations/rewrite/rebase/state';

/** What `summary` says of a rebase or an edit of history that has stopped. */
export function showRewriteSummary(view: Repository): void {
  const repo = view.unfiltered;
  const { ui, hg } = repo;
  const left = hg.has('histedit-state') ? readHisteditState(repo).steps.length : 0;
  if (left) ui.write(`hist:   ${ui.label(`${left} remaining`, 'histedit.remaining')} (histedit --continue)\n`);
  if (!hg.has('rebasestate')) return;
  const moves = readRebaseState(repo)?.moves;
  if (!moves) return ui.write('rebase: (use "hg rebase --abort" to clear broken state)\n');
  const done = [...moves.values()].filter(({ result }) => result !== undefined).length;
  ui.write(
    `rebase: ${ui.label(`${done} rebased`, 'rebase.rebased')}, ${ui.label(`${moves.size - done} remaining`, 'rebase.remaining')} (rebase --continue)\n`,
  );
}
