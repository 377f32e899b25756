import { checkSubrepoLinks } from '../../../repository/integrity/verify/subrepos';
import { verify } from '../../../repository/integrity/verify/verify';
import { defineCommand, flag } from '../../framework/command';

export default defineCommand({
  usage: '',
  summary: 'check the repository for damage',
  help: `Checks the hash of every changeset and file revision, and the links between changesets, manifests and files.
    Exits with 1 if it finds an error.`,
  argumentCount: [0, 0],
  options: { full: flag('', "check every manifest's hash too") },
  async run({ repo, options }) {
    const isSound = await verify(repo, options.full);
    checkSubrepoLinks(repo);
    return isSound ? 0 : 1;
  },
});
