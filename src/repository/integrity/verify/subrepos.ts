import { toByteString } from '../../../foundation/base/bytes';
import { ascending } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import { splitLines, splitOnce, trim } from '../../../foundation/base/strings';
import { asNode, type RepoPath } from '../../../foundation/base/types';
import { checkPathText } from '../../../foundation/match/repo-path';
import type { Context } from '../../changesets/context';
import { subrepoStates } from '../../changesets/subrepo-state';
import { linkedRevs } from '../../files/file-history';
import { readLayout } from '../../layout';
import type { Repository } from '../../repository';
import { Store } from '../../store/store';

/** In `.hgsub`, a source of another kind than Mercurial starts with that kind in brackets. */
function foreignPaths(context: Context): RepoPath[] {
  const entries = splitLines(context.has('.hgsub') ? toByteString(context.file('.hgsub').data()) : '').map((line) =>
    splitOnce(line, '='),
  );
  return entries.filter(([, source]) => /^\s*\[(?!hg\])/.test(source ?? '')).map(([path]) => trim(path));
}

function checkLinks(context: Context): void {
  const { root, ui } = context.repo;
  const foreign = foreignPaths(context);
  for (const [path, node] of [...subrepoStates(context)].filter(([one]) => !foreign.includes(one))) {
    checkPathText(path);
    if (!root.hasFolder(`${path}/.hg`)) {
      ui.warn(`${context.rev}: repository ${root.join(path)} not found\n`);
      continue;
    }
    const { store, requirements } = readLayout(root.vfs, root.join(path));
    if (new Store(store, requirements).changelog.findRev(asNode(node)) === undefined)
      ui.warn(`subrepo '${path}' not found in revision ${context.shortName}\n`);
  }
}

/** Warns of changesets that pin a subrepository to a revision that it does not have. */
export function checkSubrepoLinks(repo: Repository): void {
  const revs = linkedRevs(repo, '.hgsubstate').sort(ascending);
  if (revs.length) repo.ui.status('checking subrepo links\n');
  for (const context of revs.map((rev) => repo.context(rev))) {
    try {
      checkLinks(context);
    } catch (error) {
      if (!(error instanceof HgError)) throw error;
      repo.ui.warn(`.hgsubstate is corrupt in revision ${context.shortName}\n`);
    }
  }
}
