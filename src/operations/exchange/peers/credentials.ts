/** Finds the user name and password for a URL. */
import { HgError } from '../../../foundation/base/errors';
import { splitOnce, words } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import { ask, isInteractive } from '../../../foundation/ui/prompt';
import { Ui } from '../../../foundation/ui/ui';
import type { Login } from './challenges';

export interface Credentials {
  user?: ByteString;
  password?: ByteString;
}

/** The group of `[auth]` with the longest prefix of the URL. A prefix without a path must cover the whole host name. */
function configuredFor({ config }: Ui, url: ByteString, user: ByteString | undefined): Credentials {
  const [scheme, rest = ''] = splitOnce(url, '://');
  const names = config.items('auth').flatMap(([key]) => /^(.*)\.prefix$/s.exec(key)?.[1] ?? []);
  const groups = names.flatMap((group) => {
    const given = config.value('auth.*.prefix', group)!;
    const [, ownScheme, ownUser, prefix = ''] = /^(?:(\w+):\/\/)?(?:([^/@]*)@)?(.*)/s.exec(given)!;
    const username = config.value('auth.*.username', group) ?? ownUser;
    const isPrefix =
      prefix === '*' ||
      (rest.startsWith(prefix) && (prefix.includes('/') || /^(\/|:|$)/.test(rest.slice(prefix.length))));
    const fits =
      isPrefix &&
      words(ownScheme ?? config.value('auth.*.schemes', group)).includes(scheme) &&
      (!user || !username || user === username);
    return fits ? [{ length: prefix.length, user: username, password: config.value('auth.*.password', group) }] : [];
  });
  return (
    groups.sort((left, right) => right.length - left.length || Number(!!right.user) - Number(!!left.user))[0] ?? {}
  );
}

/** From the URL's own credentials, from `[auth]`, or by asking. */
export async function loginFor(ui: Ui, url: ByteString, given: Credentials, realm: string | undefined): Promise<Login> {
  const configured = configuredFor(ui, url, given.user);
  let user = given.user ?? configured.user;
  let password = given.password ?? configured.password;
  if (!user || password === undefined) {
    if (!isInteractive(ui)) throw new HgError('ABORT', `http authorization required for ${url}`);
    ui.write(
      `http authorization required for ${url}\n${realm ? `realm: ${realm}\n` : ''}${user ? `user: ${user}\n` : ''}`,
    );
    user ||= await ask(ui, { message: 'user:', choices: [], defaultAnswer: '' });
    password ??= await ask(ui, { message: 'password:', choices: [], defaultAnswer: '', isSecret: true });
  }
  return { user, password };
}
