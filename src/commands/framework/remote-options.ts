import { HgError } from '../../foundation/base/errors';
import { flag, list, text, type Values } from './command';

export const branchOption = { branch: list('b', 'BRANCH', 'only this named branch and its ancestors') };

export const remoteOptions = { ssh: text('e', 'CMD', ''), remotecmd: text('', 'CMD', ''), insecure: flag('', '') };

export function refuseRemoteOptions(options: Values<typeof remoteOptions>): void {
  const given = (['ssh', 'remotecmd', 'insecure'] as const).find((name) => options[name]);
  if (given)
    throw new HgError(
      'UNSUPPORTED',
      `--${given} is not supported`,
      given === 'insecure' ? 'trust the certificate in the browser or the system' : 'there is no SSH client',
    );
}
