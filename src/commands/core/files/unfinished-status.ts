import type { RepoPath } from '../../../foundation/base/types';
import type { Formatter } from '../../../languages/template/formatter';
import { operationUnderWay } from '../../../operations/unfinished';
import type { Repository } from '../../../repository/repository';
import { MergeState } from '../../../repository/workdir/merge-state';
import { fromCurrentFolder } from '../../../repository/workdir/path-display';

/** What `status --verbose` adds about an operation that is under way. */
export function describeUnfinished(repo: Repository) {
  const state = MergeState.read(repo);
  const shown = operationUnderWay(repo, repo.ui.config.value('commands.status.skipstates'));
  const files = state.unresolved.map((path) => `    ${fromCurrentFolder(repo)(path)}\n`).join('');
  const conflicts = files
    ? `Unresolved merge conflicts:\n\n${files}\nTo mark files as resolved:  hg resolve --mark FILE`
    : 'No unresolved merge conflicts.';
  const sections = [
    shown && `The repository is in an unfinished *${shown.name}* state.`,
    state.isActive && conflicts,
    shown?.advice,
  ];
  const text = sections
    .map((section) =>
      section ? repo.ui.label(`${section.replace(/\n$/, '').replace(/^/gm, '# ')}\n\n`, 'status.morestatus') : '',
    )
    .join('');
  const unresolved = new Set(state.unresolved);
  return {
    /** Whether the file is unresolved. `write` then does not list it again for a template. */
    takeUnresolved: (path: RepoPath) => unresolved.delete(path),
    write(formatter: Formatter): void {
      if (formatter.isPlain) return repo.ui.write(text);
      if (shown)
        formatter.item(
          { fields: { itemtype: 'morestatus', unfinished: shown.name, unfinishedmsg: shown.advice } },
          () => '',
        );
      for (const path of unresolved) formatter.item({ fields: { itemtype: 'file', path, unresolved: true } }, () => '');
    },
  };
}
