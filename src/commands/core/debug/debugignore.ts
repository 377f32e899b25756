import { attempt } from '../../../foundation/base/errors';
import { decodeUserFile } from '../../../foundation/base/encoding';
import { parentFolders } from '../../../foundation/base/paths';
import { splitOnce } from '../../../foundation/base/strings';
import { type ByteString, type RepoPath, WORKING_REV } from '../../../foundation/base/types';
import { type PatternLine, patternLines } from '../../../foundation/match/pattern-file';
import { compilePatterns } from '../../../foundation/match/patterns';
import { resolveGiven } from '../../../foundation/vfs/disk';
import { matchFiles } from '../../../languages/revset/query';
import type { Repository } from '../../../repository/repository';
import { ignoreFiles, ignoreMatcher } from '../../../repository/workdir/ignore';
import { pathShower } from '../../../repository/workdir/path-display';
import { defineCommand } from '../../framework/command';

interface Rule extends PatternLine {
  file: ByteString;
}

/** `ignoreMatcher` has warned of files that cannot be read, and of unknown syntaxes. */
function rulesOf(repo: Repository): Rule[] {
  const { vfs, path: top } = repo.root;
  return ignoreFiles(repo).flatMap((name) => {
    const bytes = attempt(() => vfs.read(resolveGiven(vfs, top, name)), 'ENOENT', 'ENOTDIR', 'EISDIR', 'EACCES');
    const file = name.startsWith('/') ? name : `${top}/${name}`;
    return bytes ? patternLines(decodeUserFile(bytes)).map((line) => ({ ...line, file })) : [];
  });
}

function describeRule({ file, number, pattern }: Rule): ByteString {
  const [kind, text] = splitOnce(pattern, ':');
  // `hg` leaves the colon before the name of an included file.
  const shown = kind.endsWith('include') ? `:${text}` : text;
  return `ignore rule in ${file}, line ${number}: '${shown}'`;
}

function explain(repo: Repository, path: RepoPath): void {
  const { ui, root } = repo;
  const shown = pathShower(repo, true)(path);
  const ignored = [path, ...parentFolders(path)].find((one) => ignoreMatcher(repo).matches(one));
  if (ignored === undefined) return ui.write(`${shown} is not ignored\n`);
  ui.write(`${shown} is ignored${ignored === path ? '' : ` because of containing directory ${ignored}`}\n`);
  const scope = { root, cwd: root.path, looksAtDisk: false };
  const rule = rulesOf(repo).find(({ pattern }) => compilePatterns(scope, { include: [pattern] }).matches(ignored));
  if (rule) ui.write(`(${describeRule(rule)})\n`);
}

export default defineCommand({
  usage: '[FILE]...',
  summary: 'say which rule ignores a file',
  help: 'Without names, lists the patterns of the ignore files.',
  options: {},
  run({ ui, repo, args }) {
    // Faults in the ignore files show first.
    ignoreMatcher(repo);
    if (!args.length)
      return ui.write(
        `<${rulesOf(repo)
          .map(({ pattern }) => pattern)
          .join('\n ')}>\n`,
      );
    for (const path of matchFiles(repo.context(WORKING_REV), { patterns: args }).named) explain(repo, path);
  },
});
