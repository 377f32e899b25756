import { byKey } from '../../../foundation/base/collections';
import { formatDate, localDate } from '../../../foundation/base/date-format';
import { dirstateOf } from '../../../repository/dirstate/dirstate';
import { SYMLINK } from '../../../repository/dirstate/dirstate-entry';
import { legacyFields } from '../../../repository/dirstate/dirstate-v1';
import { defineCommand, flag } from '../../framework/command';

function formatTime(seconds: number, showsDates: boolean): string {
  if (seconds < 0) return 'unset';
  return showsDates ? formatDate(localDate(seconds), '%Y-%m-%d %H:%M:%S') : 'set';
}

export default defineCommand({
  usage: '[OPTION]...',
  summary: 'show what is recorded of each tracked file',
  help: 'Shows its state (normal, added, removed or merged), mode, size and time, and then the copies.',
  argumentCount: [0, 0],
  options: { dates: flag('', 'show the times (the default)'), nodates: flag('', '') },
  run({ ui, repo, options }) {
    const entries = [...dirstateOf(repo).entries].sort(byKey);
    for (const [path, entry] of entries) {
      const [state, mode, size, seconds] = legacyFields(entry);
      const time = formatTime(seconds, !options.nodates && options.dates !== false);
      const shownMode = (mode & SYMLINK) === SYMLINK ? 'lnk' : (mode & 0o755).toString(8);
      ui.write(`${state} ${shownMode.padStart(3)} ${String(size).padStart(10)} ${time.padEnd(19)} ${path}\n`);
    }
    for (const [path, { copySource }] of entries) if (copySource) ui.write(`copy: ${copySource} -> ${path}\n`);
  },
});
