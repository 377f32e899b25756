/** `debugdirstate --large`. No state is kept of large files, so this says what they are now. */
import { formatDate, localDate } from '../../../foundation/base/date-format';
import type { RepoPath } from '../../../foundation/base/types';
import { ALL_FILES } from '../../../foundation/match/matcher';
import { dirstateOf, secondsOf, shapeOf } from '../../../repository/dirstate/dirstate';
import type { Repository } from '../../../repository/repository';
import type { Wrapper } from '../../framework/extension';
import { fileOf, isStandIn } from './stand-ins';
import { largeStatus } from './status';

interface Row {
  path: RepoPath;
  state: string;
  mode: number;
  size: number;
  /** Negative if the file's content has to be compared. */
  seconds: number;
}

function rowsOf(repo: Repository): Row[] {
  const { added, clean } = largeStatus(repo, ALL_FILES);
  const { entries } = dirstateOf(repo);
  return [...entries.keys()]
    .filter(isStandIn)
    .sort()
    .map((standIn) => {
      const path = fileOf(standIn);
      if (!entries.get(standIn)!.isTracked) return { path, state: 'r', mode: 0, size: 0, seconds: 0 };
      if (!clean.includes(path))
        return { path, state: added.includes(path) ? 'a' : 'n', mode: 0, size: -1, seconds: -1 };
      const stat = repo.root.stat(path)!;
      return { path, state: 'n', ...shapeOf(stat), seconds: secondsOf(stat) };
    });
}

export const listingStates: Wrapper = async ({ ui, repo, options }, proceed) => {
  if (!options.large || options.docket) return proceed();
  const showsDates = !options.nodates && options.dates !== false;
  const rows = rowsOf(repo!);
  if (options.datesort) rows.sort((left, right) => left.seconds - right.seconds);
  for (const { path, state, mode, size, seconds } of rows) {
    const known = showsDates ? formatDate(localDate(seconds), '%Y-%m-%d %H:%M:%S') : 'set';
    const columns = [
      (mode & 0o755).toString(8).padStart(3),
      `${size}`.padStart(10),
      (seconds < 0 ? 'unset' : known).padEnd(19),
    ];
    ui.write(`${state} ${columns.join(' ')} ${path}\n`);
  }
  return 0;
};
