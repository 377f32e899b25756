import { NULL_REV } from '../../../foundation/base/types';
import { querySingle } from '../../../languages/revset/query';
import { setParents } from '../../../repository/workdir/tracking';
import { defineCommand } from '../../framework/command';

export default defineCommand({
  usage: 'REV1 [REV2]',
  summary: "set the working directory's parents, and nothing else",
  help: 'No file is touched, so status may then be wrong.',
  changes: true,
  argumentCount: [1, 2],
  options: {},
  run: ({ repo, args: [first, second] }) =>
    setParents(repo, querySingle(repo, first).rev, querySingle(repo, second, NULL_REV).rev),
});
