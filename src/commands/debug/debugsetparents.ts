import { NULL_REV } from '../../base/types';
import { querySingle } from '../../revset/query';
import { setParents } from '../../workdir/tracking';
import { defineCommand } from '../command';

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
