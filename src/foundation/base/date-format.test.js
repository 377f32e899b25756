// The tables record what the template function `date` of `hg` gives.
import { expect, test } from 'vitest';
import { formatDate } from './date-format';

test.for([
  [1612186970, -10800, 'Mon Feb 01 16:42:50 2021 +0300'],
  [0, 0, 'Thu Jan 01 00:00:00 1970 +0000'],
  [-1, 34200, 'Wed Dec 31 14:29:59 1969 -0930'],
  [2147483647, -3600, 'Tue Jan 19 03:14:07 2038 +0100'],
])('the time %i with the offset %i shows as %s', ([time, offset, shown]) => {
  expect(formatDate({ time, offset })).toBe(shown);
});

test.for([
  [1612186970, -10800, '%Y-%m-%d %H:%M:%S %1:%2', '2021-02-01 16:42:50 +03:00'],
  [1612186970, -10800, '%a %A %b %B', 'Mon Monday Feb February'],
  [1612186970, -10800, '%I %l %p %P', '04  4 PM pm'],
  [1612186970, -10800, '%-d|%_m|%e|%^b', '1| 2| 1|FEB'],
  [1612186970, -10800, '%c', 'Mon Feb  1 16:42:50 2021'],
  [1612186970, -10800, '%D %F %R %r', '02/01/21 2021-02-01 16:42 04:42:50 PM'],
  [1612186970, -10800, '%j %u %w %y %C', '032 1 1 21 20'],
  [1612186970, -10800, '100%% %q', '100% %q'],
  [1609459200, 0, '%G-%V %U %W', '2020-53 00 00'],
  [0, 12600, '%F %T %z', '1969-12-31 20:30:00 -0330'],
])('$3 is formatted from its fields', ([time, offset, format, shown]) => {
  expect(formatDate({ time, offset }, format)).toBe(shown);
});
