/** Who makes a change, and when. */
import { type HgDate, localDate } from '../../foundation/base/date-format';
import { parseDate } from '../../foundation/base/date-parse';
import { expandPath } from '../../foundation/base/paths';
import type { ByteString } from '../../foundation/base/types';
import type { Ui } from '../../foundation/ui/ui';
import { HgError } from '../../foundation/base/errors';
import { quote } from '../../foundation/base/strings';
import { ask, isInteractive } from '../../foundation/ui/prompt';

export function configuredUser({ host, config }: Ui): ByteString | undefined {
  const configured = config.value('ui.username');
  return (
    host.env.HGUSER ??
    (configured === undefined ? host.env.EMAIL : expandPath(configured, { ...host.env, HOME: undefined }))
  );
}

/** Without a configured user, asks if `ui.askusername` is set, or takes the account's name if there is nobody to ask. */
export async function requireUser(ui: Ui): Promise<ByteString> {
  let user = configuredUser(ui);
  if (user === undefined && ui.config.value('ui.askusername'))
    user = (await ask(ui, { message: 'enter a commit username:', choices: [], defaultAnswer: '' })) || undefined;
  if (user === undefined && !isInteractive(ui)) {
    user = ui.host.process?.account;
    if (user) ui.warn(`no username found, using '${user}' instead\n`);
  }
  if (!user) throw new HgError('ABORT', 'no username supplied', "use 'hg config --edit' to set your username");
  if (user.includes('\n')) throw new HgError('ABORT', `username ${quote(user)} contains a newline\n`);
  return user;
}

export function currentDate({ host, config }: Ui): HgDate {
  const fixed = config.value('devel.default-date');
  return fixed ? parseDate(fixed, host.now()) : localDate(Math.floor(host.now()));
}
