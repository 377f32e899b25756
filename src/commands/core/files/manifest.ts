import { byKey } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import { toBytes, toHex } from '../../../foundation/base/bytes';
import type { RepoPath } from '../../../foundation/base/types';
import { ALL_FILES } from '../../../foundation/match/matcher';
import { querySingle } from '../../../languages/revset/query';
import { openFormatter } from '../../../languages/template/formatter';
import { Changeset, type Context } from '../../../repository/changesets/context';
import { defineCommand, flag, text } from '../../framework/command';
import { templateOption } from '../../framework/common-options';

const NODE_SIZE = 20;
const TYPE_MARKS = { '': '', x: '*', l: '@' };

/** A file that is not committed has no hash, and shows a word that is padded with zeros in its place. */
function workingEntries(working: Context) {
  const { p1 } = working;
  const { added, modified, clean } = working.statusSince(p1, ALL_FILES, { clean: true });
  const marked = (paths: RepoPath[], word: string) =>
    paths.map((path) => [path, toHex(toBytes(word.padStart(NODE_SIZE, '0')))] as const);
  const stored = clean.map((path) => [path, p1.file(path).node] as const);
  const nodes = [...marked(added, 'added'), ...marked(modified, 'modified'), ...stored].sort(byKey);
  return nodes.map(([path, node]) => ({ path, node, flags: working.flags(path) }));
}

export default defineCommand({
  usage: '[-r REV]',
  summary: 'list the files of a changeset',
  help: "With -v, shows each file's mode, and * for an executable or @ for a symlink. With --debug, also its hash.",
  argumentCount: [0, 1],
  options: {
    rev: text('r', 'REV', 'the changeset to list'),
    all: flag('', 'list every file that history has'),
    ...templateOption,
  },
  async run({ ui, repo, args: [given], options }) {
    // The files of all history belong to no changeset, and `hg` then gives a template no repository either.
    const formatter = await openFormatter(ui, options.all ? undefined : repo, 'manifest', options.template);
    if (options.all) {
      if (options.rev || given) throw new HgError('INPUT', "can't specify a revision with --all");
      const paths = new Set([...repo.revs()].flatMap((rev) => repo.context(rev).changedFiles));
      for (const path of [...paths].sort()) formatter.item({ fields: { path } }, () => `${path}\n`);
      return formatter.end();
    }
    if (options.rev && given) throw new HgError('INPUT', 'please specify just one revision');
    const context = querySingle(repo, options.rev || given);
    const entries = context instanceof Changeset ? context.manifest.entries() : workingEntries(context);
    for (const { path, node, flags } of entries) {
      const mode = flags === 'x' ? '755' : '644';
      const type = TYPE_MARKS[flags] ?? 'd';
      formatter.item(
        { context, fields: { path, hash: node, mode, type } },
        () => `${ui.isDebug ? `${node} ` : ''}${ui.isVerbose ? `${mode} ${type.padEnd(1)} ` : ''}${path}\n`,
      );
    }
    return formatter.end();
  },
});
