import { fromHex, toText } from '../../../foundation/base/bytes';
import { range } from '../../../foundation/base/collections';
import type { Rev } from '../../../foundation/base/types';
import { numberKey, type SearchRun, SHORT_NODE_SIZE } from '../site/format';
import { formatFrame } from '../site/frames';
import { packNames, searchWords } from '../site/search-words';
import type { Source } from './source';
import type { TableWriter } from './table-writer';

const RUN_LENGTH = 2048;

function searchRun(source: Source, revs: Rev[]): SearchRun {
  const changesets = revs.map((rev) => {
    const changeset = source.brief(rev);
    const headline = changeset.description;
    const files = source.record(rev)?.files.map((path) => toText(path).toLowerCase()) ?? [];
    const words = new Set(searchWords(source.describe(rev).description));
    for (const word of searchWords(headline)) words.delete(word);
    return { ...changeset, headline, words: [...words].join(' '), files: packNames(files) };
  });
  return {
    timeSteps: changesets.map(({ date }, at) => date.time - (changesets[at - 1]?.date.time ?? 0)),
    offsets: changesets.map(({ date }) => date.offset),
    users: changesets.map(({ user }) => user),
    branches: changesets.map(({ branch }) => branch),
    headlines: changesets.map(({ headline }) => headline),
    words: changesets.map(({ words }) => words),
    files: changesets.map(({ files }) => files),
    closing: changesets.flatMap(({ closesBranch }, at) => (closesBranch ? [at] : [])),
    error: changesets.find(({ error }) => error)?.error,
  };
}

/** All that a search of messages reads, and all that its results show. */
export function writeSearchRuns(source: Source, table: TableWriter): void {
  const { length } = source.revs;
  for (let start = 0; start < length; start += RUN_LENGTH) {
    const revs = range(start, Math.min(start + RUN_LENGTH, length));
    const shortNodes = revs.map((rev) => source.repo.node(source.revs[rev]!).slice(0, 2 * SHORT_NODE_SIZE));
    table.add(numberKey(start), formatFrame({ label: searchRun(source, revs), parts: [fromHex(shortNodes.join(''))] }));
  }
}
