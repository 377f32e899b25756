import { NULL_REV, WORKING_REV } from '../../../foundation/base/types';
import { querySingle } from '../../../languages/revset/query';
import { requireCommitted } from '../../../repository/require-committed';
import { setParents } from '../../../repository/workdir/tracking';
import { defineCommand } from '../../framework/command';

export default defineCommand({
  usage: 'REV1 [REV2]',
  summary: "set the working directory's parents, and nothing else",
  help: 'No file is touched, so status may then be wrong.',
  changes: true,
  argumentCount: [1, 2],
  options: {},
  run({ repo, args: [first, second] }) {
    const p1 = querySingle(repo, first).rev;
    const p2 = querySingle(repo, second, NULL_REV).rev;
    requireCommitted([p1]);
    setParents(repo, p1, p2 === WORKING_REV ? NULL_REV : p2);
  },
});
