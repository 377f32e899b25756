import { formatDate, formatRawDate } from '../../../foundation/base/date-format';
import { parseDate, parseDateRange, parsePeriodStart } from '../../../foundation/base/date-parse';
import { defineCommand, flag } from '../../framework/command';

export default defineCommand({
  usage: '[-e] DATE [RANGE]',
  summary: 'show how a date is read',
  help: 'With a range, also says whether the date lies in it.',
  repository: 'none',
  argumentCount: [1, 2],
  options: { extended: flag('e', 'also take a whole year or month, as a range does') },
  run({ ui, args: [spec, range], options }) {
    const now = ui.host.now();
    const date = options.extended ? parsePeriodStart(spec!, now) : parseDate(spec!, now);
    ui.write(`internal: ${formatRawDate(date)}\nstandard: ${formatDate(date)}\n`);
    if (range) ui.write(`match: ${parseDateRange(range, now)(date.time) ? 'True' : 'False'}\n`);
  },
});
