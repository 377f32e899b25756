import { toByteString } from '../../../foundation/base/bytes';
import { defineCommand } from '../../framework/command';
import { UsageError } from '../../framework/dispatch/usage-error';
import { chosenRevlog, findRevision, namesRevlog, REVLOG_OPTIONS } from './chosen-revlog';

export default defineCommand({
  usage: '-c|-m|FILE REV',
  summary: 'show the stored text of a revision',
  help: "REV is the revision's number or hash in that revlog. A file's text includes its metadata.",
  argumentCount: [1, 2],
  options: REVLOG_OPTIONS,
  run({ ui, repo, args, options }) {
    if (args.length !== (namesRevlog(options) ? 1 : 2)) throw new UsageError('invalid arguments', 'debugdata');
    const log = chosenRevlog(repo, args.at(-2), options);
    ui.write(toByteString(log.readRaw(findRevision(log, args.at(-1)!))));
  },
});
