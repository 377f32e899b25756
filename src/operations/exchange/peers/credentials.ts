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

/** The group of `[auth]` with the longest prefix of the URL. A prefix must end where a name does. */
function configuredFor({ config }: Ui, url: ByteString, user: ByteString | undefined): Credentials {
  const [scheme, rest = ''] = splitOnce(url, '://');
  const groups = config.items('auth').flatMap(([key, given]) => {
    const setting = (name: string) => config.get('auth', key.replace(/prefix$/, name));
    const [, own, named, prefix = ''] = /^(?:(\w+):\/\/)?(?:([^/@]*)@)?(.*)/s.exec(given)!;
    const username = setting('username') ?? named;
    const isPrefix =
      prefix === '*' ||
      (rest.startsWith(prefix) && (prefix.includes('/') || /^(\/|:|$)/.test(rest.slice(prefix.length))));
    const fits =
      key.endsWith('.prefix') &&
      isPrefix &&
      words(own ?? setting('schemes') ?? 'https').includes(scheme) &&
      (!user || !username || user === username);
    return fits ? [{ length: prefix.length, user: username, password: setting('password') }] : [];
  });
  return (
    groups.sort((left, right) => right.length - left.length || Number(!!right.user) - Number(!!left.user))[0] ?? {}
  );
}

/** From the URL's own credentials, from `[auth]`, or by asking. */
export async function loginFor(ui: Ui, url: ByteString, given: Credentials, realm: string | undefined): Promise<Login> {
  const configured = configuredFor(ui, url, given.user);
  let [user, password] = [given.user ?? configured.user, given.password ?? configured.password];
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
