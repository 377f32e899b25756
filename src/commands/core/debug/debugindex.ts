import { type ByteString, type Rev, shortNode } from '../../../foundation/base/types';
import type { Ui } from '../../../foundation/ui/ui';
import { openFormatter } from '../../../languages/template/formatter';
import type { Revlog } from '../../../repository/store/revlog';
import { defineCommand } from '../../framework/command';
import { templateOption } from '../../framework/common-options';
import { chosenRevlog, REVLOG_OPTIONS } from './chosen-revlog';

interface Column {
  title: string;
  width: number;
  valueAt: (rev: Rev) => ByteString | number;
  isDetail?: boolean;
}

/** Revlog version 2 stores these fields. Earlier versions imply one value for all revisions. */
const IMPLIED = { rank: -1, compressionMode: 2, sideDataMode: 'inline', sideDataOffset: 0, sideDataSize: 0 };

function columnsOf(ui: Ui, { index }: Revlog): Column[] {
  const hash = (title: string, revOf: (rev: Rev) => Rev): Column => ({
    title,
    width: ui.isDebug ? 40 : 12,
    valueAt: (rev) => (ui.isDebug ? index.node(revOf(rev)) : shortNode(index.node(revOf(rev)))),
  });
  const detail = (title: string, width: number, valueAt: Column['valueAt']) => ({
    title,
    width,
    valueAt,
    isDetail: true,
  });
  const columns: Column[] = [
    { title: 'rev', width: 6, valueAt: (rev) => rev },
    detail('rank', 6, () => IMPLIED.rank),
    { title: 'linkrev', width: 7, valueAt: (rev) => index.link(rev) },
    hash('nodeid', (rev) => rev),
    detail('p1-rev', 6, (rev) => index.p1(rev)),
    hash('p1-nodeid', (rev) => index.p1(rev)),
    detail('p2-rev', 6, (rev) => index.p2(rev)),
    hash('p2-nodeid', (rev) => index.p2(rev)),
    detail('full-size', 20, (rev) => index.textLength(rev)),
    detail('delta-base', 10, (rev) => index.base(rev)),
    detail('flags', 5, (rev) => index.flags(rev)),
    detail('comp-mode', 9, () => IMPLIED.compressionMode),
    detail('data-offset', 20, (rev) => index.offset(rev)),
    detail('chunk-size', 10, (rev) => index.storedLength(rev)),
    detail('sd-comp-mode', 12, () => IMPLIED.sideDataMode),
    detail('sidedata-offset', 20, () => IMPLIED.sideDataOffset),
    detail('sd-chunk-size', 13, () => IMPLIED.sideDataSize),
  ];
  return columns.filter(({ isDetail }) => ui.isVerbose || !isDetail);
}

export default defineCommand({
  usage: '-c|-m|FILE',
  summary: "list the entries of a revlog's index",
  help: 'With -v, shows all their fields.',
  argumentCount: [0, 1],
  options: { ...REVLOG_OPTIONS, ...templateOption },
  async run({ ui, repo, args: [file], options }) {
    const log = chosenRevlog(repo, file, options);
    const columns = columnsOf(ui, log);
    const row = (cellOf: (column: Column) => ByteString) =>
      `${columns.map((column) => cellOf(column).padStart(column.width)).join(' ')}\n`;
    const formatter = await openFormatter(ui, repo, 'debugindex', options.template);
    if (formatter.isPlain) ui.write(row(({ title }) => title));
    for (let rev = 0; rev < log.length; rev++) {
      const fields = Object.fromEntries(columns.map(({ title, valueAt }) => [title, String(valueAt(rev))]));
      formatter.item({ fields }, () => row(({ title }) => fields[title]!));
    }
    formatter.end();
  },
});
