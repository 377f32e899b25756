import { NULL_NODE } from '../../../foundation/base/types';
import { querySingle } from '../../../languages/revset/query';
import { dirstateOf, forgetDirstate } from '../../../repository/dirstate/dirstate';
import { isAdded } from '../../../repository/dirstate/dirstate-entry';
import { requireCommitted } from '../../../repository/require-committed';
import { setState } from '../../../repository/workdir/tracking';
import { attempt } from '../../../foundation/base/errors';
import { defineCommand, flag, text } from '../../framework/command';

export default defineCommand({
  usage: '[-r REV]',
  summary: 'record the tracked files anew from a changeset',
  help: 'Repairs a damaged dirstate. No file is touched, but uncommitted additions, removals and copies are forgotten.',
  changes: true,
  argumentCount: [0, 0],
  options: {
    rev: text('r', 'REV', "the changeset; the working directory's parent unless given"),
    minimal: flag('', 'mend only the files that one of the dirstate and the changeset lacks'),
  },
  run({ repo, options }) {
    const context = querySingle(repo, options.rev);
    requireCommitted([context.rev]);
    if (!attempt(() => dirstateOf(repo), 'CORRUPT')) repo.hg.remove('dirstate');
    forgetDirstate(repo);
    const dirstate = dirstateOf(repo);
    if (!options.minimal) dirstate.clear();
    for (const [path, entry] of dirstate.entries) if (!context.has(path) && !isAdded(entry)) setState(repo, path, {});
    // Unlike `setParents`, this keeps the marks of a merge on the files that stay.
    dirstate.parents = [context.node, NULL_NODE];
    dirstate.isChanged = true;
    repo.invalidate();
    for (const path of context.paths())
      if (!dirstate.entries.has(path)) setState(repo, path, { isTracked: true, inFirstParent: true });
  },
});
