import { HgError } from '../../../foundation/base/errors';
import { checkDirstate } from '../../../repository/integrity/verify/dirstate';
import { checkSubrepoLinks } from '../../../repository/integrity/verify/subrepos';
import { verify } from '../../../repository/integrity/verify/verify';
import { defineCommand, flag } from '../../framework/command';

export default defineCommand({
  usage: '',
  summary: 'check the repository for damage',
  help: `Checks the hash of every changeset and file revision, and the links between changesets, manifests and files.
    If those are sound, checks that the tracked files fit the working directory's parent. Exits with 1 if it finds an error.`,
  argumentCount: [0, 0],
  options: { full: flag('', "check every manifest's hash too") },
  async run({ repo, options }) {
    if (repo.options.bundleRevs) throw new HgError('ABORT', 'cannot verify bundle or remote repos');
    const isSound = (await verify(repo, options.full)) && checkDirstate(repo);
    checkSubrepoLinks(repo);
    return isSound ? 0 : 1;
  },
});
