/** Refuses to check out files in a sparse checkout. Reading and committing work, as its dirstate has only its own files. */
import { HgError } from '../../foundation/base/errors';
import type { Repository } from '../../repository/repository';
import type { Behaviour } from '../framework/extension';

function refuse({ layout }: Repository): undefined {
  if (layout.requirements.has('exp-sparse'))
    throw new HgError(
      'UNSUPPORTED',
      'files cannot be checked out in a sparse checkout',
      'clone the repository for a whole one',
    );
}

export default {
  attach: (repo) => ({ joinMerge: () => refuse(repo) }),
  wrappers: {
    revert({ repo }, proceed) {
      refuse(repo!);
      return proceed();
    },
  },
} satisfies Behaviour;
