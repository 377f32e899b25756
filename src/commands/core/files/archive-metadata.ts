/** The content of `.hg_archival.txt`, which says which changeset the files came from. */
import { type ByteString, type NodeId, NULL_REV } from '../../../foundation/base/types';
import { ALL_FILES } from '../../../foundation/match/matcher';
import { loadTemplates } from '../../../languages/template/formatter';
import { otherChangesIn } from '../../../repository/add-ons';
import type { Context } from '../../../repository/changesets/context';
import { changesSince, latestTag } from '../../../repository/names/latest-tag';

function isDirty(context: Context): boolean {
  if (!context.isWorking) return false;
  const { p1, parents, branch, changedFiles } = context;
  if (parents.length > 1 || branch !== p1.branch || changedFiles.length) return true;
  return context.statusSince(p1, ALL_FILES, {}).deleted.length > 0 || otherChangesIn(context.repo).length > 0;
}

function usualText(context: Context, root: NodeId): ByteString {
  const { repo } = context;
  const shown = context.isWorking ? context.p1 : context;
  const latest = latestTag(repo, context.rev);
  const lines = [
    `repo: ${root}`,
    `node: ${shown.node}${isDirty(context) ? '+' : ''}`,
    `branch: ${repo.ui.encoding.fromLocal(context.branch)}`,
    ...latest.tags.map((tag) => `${latest.distance ? 'latesttag' : 'tag'}: ${tag}`),
    ...(latest.distance
      ? [`latesttagdistance: ${latest.distance}`, `changessincelatesttag: ${changesSince(repo, context.rev, latest)}`]
      : []),
  ];
  return `${lines.join('\n')}\n`;
}

export async function describeOrigin(context: Context): Promise<ByteString> {
  const { repo } = context;
  const [first = NULL_REV] = repo.revs();
  const root = repo.node(first);
  const template = repo.ui.config.value('experimental.archivemetatemplate');
  if (!template) return usualText(context, root);
  const { templater } = (await loadTemplates(repo.ui)).literalTemplate(repo.ui, repo, template);
  return templater.show('', { context, fields: { root, dirty: isDirty(context) ? '+' : undefined } });
}
