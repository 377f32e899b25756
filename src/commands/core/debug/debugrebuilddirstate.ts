import { querySingle } from '../../../languages/revset/query';
import { dirstateOf, forgetDirstate } from '../../../repository/dirstate/dirstate';
import { setParents, setState } from '../../../repository/workdir/tracking';
import { attempt } from '../../../foundation/base/errors';
import { defineCommand, text } from '../../framework/command';

export default defineCommand({
  usage: '[-r REV]',
  summary: 'record the tracked files anew from a changeset',
  help: 'Repairs a damaged dirstate. No file is touched, but uncommitted additions, removals and copies are forgotten.',
  changes: true,
  argumentCount: [0, 0],
  options: { rev: text('r', 'REV', "the changeset; the working directory's parent unless given") },
  run({ repo, options }) {
    const context = querySingle(repo, options.rev);
    if (!attempt(() => dirstateOf(repo), 'CORRUPT')) repo.hg.remove('dirstate');
    forgetDirstate(repo);
    dirstateOf(repo).clear();
    setParents(repo, context.rev);
    for (const path of context.paths()) setState(repo, path, { isTracked: true, inFirstParent: true });
  },
});
