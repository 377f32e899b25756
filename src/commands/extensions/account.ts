import type { ByteString } from '../../foundation/base/types';
import type { Ui } from '../../foundation/ui/ui';

/** The name that the user logged in with. In a browser, the page gives it as `USER`. */
export function accountOf({ host: { env, process } }: Ui): ByteString {
  return env.LOGNAME ?? env.USER ?? env.LNAME ?? env.USERNAME ?? process?.account.split('@')[0] ?? 'user';
}
