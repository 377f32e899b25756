import { WORKING_REV } from '../../../foundation/base/types';
import { pinsOf } from '../../../repository/changesets/subrepo-pins';
import { querySingle } from '../../../languages/revset/query';
import { defineCommand, text } from '../../framework/command';

export default defineCommand({
  usage: '[-r REV]',
  summary: 'list the subrepositories, with their sources and revisions',
  help: 'Shows those of the working directory unless a revision is given.',
  argumentCount: [0, 0],
  options: { rev: text('r', 'REV', 'the changeset to look at') },
  run({ ui, repo, options }) {
    for (const [path, { source, revision }] of pinsOf(querySingle(repo, options.rev, WORKING_REV)))
      ui.write(`path ${path}\n source   ${source}\n revision ${revision}\n`);
  },
});
