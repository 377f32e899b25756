import { expandPath } from '../../foundation/base/paths';
import { filesWhere, type Matcher } from '../../foundation/match/matcher';
import { compilePatterns } from '../../foundation/match/patterns';
import { derived } from '../derived';
import { resolveGiven } from '../../foundation/vfs/disk';
import { leadsSomewhere } from './working-files';

/** Matches the files and folders that `.hgignore` and the files in `ui.ignore` name. */
export const ignoreMatcher = derived(({ root, ui }): Matcher => {
  const further = ui.config.items('ui').filter(([name]) => name.startsWith('ignore.'));
  const configured = [ui.config.value('ui.ignore'), ...further.map(([, path]) => path)].filter(
    (path) => path !== undefined,
  );
  const files = [
    ...(leadsSomewhere(root, '.hgignore') ? ['.hgignore'] : []),
    ...configured.map((path) => expandPath(path, ui.host.env)),
  ];
  if (!files.length) return filesWhere(() => false);
  const scope = { root, cwd: root.path, looksAtDisk: false, warn: (message: string) => ui.warn(message) };
  return compilePatterns(scope, {
    include: files.map((file) => `include:${file ? resolveGiven(root.vfs, root.path, file) : `${root.path}/`}`),
  });
});
