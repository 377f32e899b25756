/** Who makes a change, and when. */
import { type HgDate, localDate } from '../base/date-format';
import { parseDate } from '../base/date-parse';
import { expandPath } from '../base/paths';
import type { ByteString } from '../base/types';
import type { Ui } from '../ui/ui';

export function configuredUser({ host, config }: Ui): ByteString | undefined {
  const configured = config.get('ui', 'username') ?? config.get('ui', 'user');
  return (
    host.env.HGUSER ??
    (configured === undefined ? host.env.EMAIL : expandPath(configured, { ...host.env, HOME: undefined }))
  );
}

export function currentDate({ host, config }: Ui): HgDate {
  const fixed = config.get('devel', 'default-date');
  return fixed ? parseDate(fixed, host.now()) : localDate(Math.floor(host.now()));
}
