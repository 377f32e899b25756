import { expandPath } from '../../foundation/base/paths';
import type { ByteString } from '../../foundation/base/types';
import { filesWhere, type Matcher } from '../../foundation/match/matcher';
import { compilePatterns } from '../../foundation/match/patterns';
import { derived } from '../derived';
import type { Repository } from '../repository';
import { resolveGiven } from '../../foundation/vfs/disk';
import { leadsSomewhere } from './working-files';

/** `.hgignore` and the files in `ui.ignore`. A name that is not absolute starts at the root. */
export function ignoreFiles({ root, ui }: Repository): ByteString[] {
  const further = ui.config.items('ui').filter(([name]) => name.startsWith('ignore.'));
  const configured = [ui.config.value('ui.ignore'), ...further.map(([, path]) => path)].filter(
    (path) => path !== undefined,
  );
  return [
    ...(leadsSomewhere(root, '.hgignore') ? ['.hgignore'] : []),
    ...configured.map((path) => expandPath(path, ui.host.env)),
  ];
}

/** Matches the files and folders that the ignore files name. */
export const ignoreMatcher = derived((repo): Matcher => {
  const { root, ui } = repo;
  const files = ignoreFiles(repo);
  if (!files.length) return filesWhere(() => false);
  const scope = { root, cwd: root.path, looksAtDisk: false, warn: (message: string) => ui.warn(message) };
  return compilePatterns(scope, {
    include: files.map((file) => `include:${file ? resolveGiven(root.vfs, root.path, file) : `${root.path}/`}`),
  });
});
