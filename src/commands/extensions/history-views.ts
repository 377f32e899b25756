/** The commands of the graphlog and children extensions, which are variants of `log`. */
import { range } from '../../foundation/base/collections';
import { NULL_REV, type Rev } from '../../foundation/base/types';
import { querySingle } from '../../languages/revset/query';
import { StoredFile } from '../../repository/files/file-version';
import { defineCommand, deriveCommand, newer, text } from '../framework/command';
import { styleOptions } from '../framework/common-options';
import { showChangesets } from '../framework/display/changesets';

export const glog = deriveCommand('log', (log) => {
  const { lineRange, bookmark } = log.options;
  return {
    ...log,
    // The glog of `hg` lacks these two.
    options: { ...log.options, lineRange: newer(lineRange!), bookmark: newer(bookmark!) },
    summary: 'show the history with its graph',
    help: 'The same as log --graph.',
    run: (invocation) => log.run({ ...invocation, options: { ...invocation.options, graph: true } }),
  };
});

export const children = defineCommand({
  usage: '[-r REV] [FILE]',
  summary: "show the children of a changeset, or of the working directory's parent",
  help: 'With a file, named from the top of the repository, shows the changesets that made its next versions.',
  repository: 'inferred',
  argumentCount: [0, 1],
  options: { rev: text('r', 'REV', 'the changeset whose children to show'), ...styleOptions },
  run({ repo, args: [name], options }) {
    const context = querySingle(repo, options.rev);
    const { rev } = context;
    const isChild = (parents: Rev[], of: Rev) => (parents.length ? parents : [NULL_REV]).includes(of);
    if (name === undefined) {
      const revs = [...repo.revs(rev + 1)].filter((other) => isChild(repo.parents(other), rev));
      return showChangesets(repo, revs, options);
    }
    const file = context.file(name);
    if (!(file instanceof StoredFile)) return undefined;
    const { filelog, fileRev } = file;
    const next = range(fileRev + 1, filelog.length).filter((other) => isChild(filelog.parents(other), fileRev));
    return showChangesets(
      repo,
      next.map((other) => filelog.index.link(other)),
      options,
    );
  },
});
