import { byKey } from '../../../foundation/base/collections';
import { formatDate, localDate } from '../../../foundation/base/date-format';
import { HgError } from '../../../foundation/base/errors';
import { dirstateOf } from '../../../repository/dirstate/dirstate';
import { SYMLINK } from '../../../repository/dirstate/dirstate-entry';
import { isDocket } from '../../../repository/dirstate/dirstate-header';
import { legacyFields } from '../../../repository/dirstate/dirstate-v1';
import { describeDocket } from '../../../repository/dirstate/dirstate-v2';
import type { Repository } from '../../../repository/repository';
import { defineCommand, flag } from '../../framework/command';

function formatTime(seconds: number, showsDates: boolean): string {
  if (seconds < 0) return 'unset';
  return showsDates ? formatDate(localDate(seconds), '%Y-%m-%d %H:%M:%S') : 'set';
}

function showDocket({ ui, hg }: Repository): void {
  const docket = hg.read('dirstate');
  if (!docket || !isDocket(docket)) throw new HgError('ABORT', 'dirstate v1 does not have a docket');
  for (const [name, value] of describeDocket(docket)) ui.write(`${name}: ${value}\n`);
}

export default defineCommand({
  usage: '[OPTION]...',
  summary: 'show what is recorded of each tracked file',
  help: 'Shows its state (normal, added, removed or merged), mode, size and time, and then the copies.',
  argumentCount: [0, 0],
  options: {
    nodates: flag('', ''),
    dates: flag('', 'show the times (the default)'),
    datesort: flag('', 'sort by the times'),
    // Only an `hg` with Rust parts has more to show: the folders that it caches.
    all: flag('', ''),
    docket: flag('', 'show the header of a version 2 dirstate instead'),
  },
  run({ ui, repo, options }) {
    if (options.docket) return showDocket(repo);
    // In `hg`, even `--no-nodates` leaves the dates out.
    const showsDates = options.nodates === undefined && options.dates !== false;
    const entries = [...dirstateOf(repo).entries].sort(byKey);
    const byTime = () => entries.toSorted(([, left], [, right]) => legacyFields(left)[3] - legacyFields(right)[3]);
    for (const [path, entry] of options.datesort ? byTime() : entries) {
      const [state, mode, size, seconds] = legacyFields(entry);
      const time = formatTime(seconds, showsDates);
      const shownMode = (mode & SYMLINK) === SYMLINK ? 'lnk' : (mode & 0o755).toString(8);
      ui.write(`${state} ${shownMode.padStart(3)} ${String(size).padStart(10)} ${time.padEnd(19)} ${path}\n`);
    }
    for (const [path, { copySource }] of dirstateOf(repo).entries)
      if (copySource) ui.write(`copy: ${copySource} -> ${path}\n`);
  },
});
