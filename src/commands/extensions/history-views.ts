/** The commands of the graphlog and children extensions, which are variants of `log`. */
import { range } from '../../foundation/base/collections';
import { HgError } from '../../foundation/base/errors';
import { NULL_REV, type Rev } from '../../foundation/base/types';
import { toRepoPath } from '../../foundation/match/repo-path';
import { querySingle } from '../../languages/revset/query';
import { Changeset } from '../../repository/changesets/context';
import { defineCommand, deriveCommand, text } from '../framework/command';
import { styleOptions } from '../framework/common-options';
import { showChangesets } from '../framework/display/changesets';

export const glog = deriveCommand('log', (log) => ({
  ...log,
  summary: 'show the history with its graph',
  help: 'The same as log --graph.',
  run: (invocation) => log.run({ ...invocation, options: { ...invocation.options, graph: true } }),
}));

export const children = defineCommand({
  usage: '[-r REV] [FILE]',
  summary: "show the children of a changeset, or of the working directory's parent",
  help: 'With a file, shows the changesets that made its next versions.',
  repository: 'inferred',
  argumentCount: [0, 1],
  options: { rev: text('r', 'REV', 'the changeset whose children to show'), ...styleOptions },
  run({ ui, repo, args: [name], options }) {
    const { rev } = querySingle(repo, options.rev);
    const isChild = (parents: Rev[], of: Rev) => (parents.length ? parents : [NULL_REV]).includes(of);
    if (name === undefined) {
      const revs = [...repo.revs(rev + 1)].filter((other) => isChild(repo.parents(other), rev));
      return showChangesets(repo, revs, options);
    }
    const path = toRepoPath(repo.root, ui.host.cwd, name, false);
    const file = new Changeset(repo, rev).findFile(path);
    if (!file) throw new HgError('NO_SUCH_FILE', `${path}: no such file in rev ${repo.context(rev).shortName}`);
    const { filelog, fileRev } = file;
    const next = range(fileRev + 1, filelog.length).filter((other) => isChild(filelog.parents(other), fileRev));
    return showChangesets(
      repo,
      next.map((other) => filelog.index.link(other)),
      options,
    );
  },
});
