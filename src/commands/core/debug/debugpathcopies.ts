import { byKey } from '../../../foundation/base/collections';
import { matchFiles, querySingle } from '../../../languages/revset/query';
import { pathCopies } from '../../../repository/changesets/copies';
import { defineCommand } from '../../framework/command';

export default defineCommand({
  usage: 'REV1 REV2 [FILE]...',
  summary: 'list the copies and renames between two changesets',
  help: 'Each line has a file of the first changeset, and the file of the second that comes from it.',
  argumentCount: [2, Infinity],
  options: {},
  run({ ui, repo, args: [first, second, ...patterns] }) {
    const from = querySingle(repo, first);
    const to = querySingle(repo, second);
    const copies = pathCopies(from, to, matchFiles(from, { patterns }));
    for (const [path, source] of [...copies].sort(byKey)) ui.write(`${source} -> ${path}\n`);
  },
});
