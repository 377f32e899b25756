/** Tries a rebase on a copy of the repository that lives only in memory. */
import { toByteString } from '../../../foundation/base/bytes';
import { range } from '../../../foundation/base/collections';
import { hasCode } from '../../../foundation/base/errors';
import { Config } from '../../../foundation/config/config';
import { changegroupPart } from '../../../operations/exchange/make-changegroup';
import { Receiver } from '../../../operations/exchange/receiver';
import { cleanUpdate } from '../../../operations/update/update';
import { readLayout } from '../../../repository/layout';
import { retractPhase } from '../../../repository/names/name-writes';
import { phaseOf, SECRET } from '../../../repository/names/phases';
import { Repository } from '../../../repository/repository';
import { Rebase, type RebaseOptions } from './rebase';
import type { RebaseState } from './state';
import { Output } from '../../../foundation/ui/output';
import { Ui } from '../../../foundation/ui/ui';
import { OverlayVfs } from '../../../foundation/vfs/overlay-vfs';
import { changing } from '../../../repository/transactions/locks';
import { openRepository } from '../../../repository/open-repository';
import { transact } from '../../../repository/transactions/transaction';

/** Returns that copy, with the state's results in it, or undefined if there was a conflict. */
export async function tryRebase(
  real: Repository,
  state: RebaseState,
  options: RebaseOptions,
): Promise<Repository | undefined> {
  const { host, config, encoding, output } = real.ui;
  const settings = new Config();
  for (const section of config.sectionNames().filter((name) => name !== 'hooks'))
    for (const [key, { value, source, base }] of config.section(section))
      settings.set(section, key, value, source, base);
  settings.set('ui', 'interactive', 'no');
  // No other program can see these files.
  if (!/^(internal)?:/.test(config.value('ui.forcemerge') ?? '')) settings.set('ui', 'forcemerge', ':merge');
  // Advice on resolving a conflict would be of files that do not exist.
  const shown = new Output({
    write(stream, data) {
      if (stream === 'stdout' || toByteString(data).startsWith('note: ')) output.write(stream, data);
    },
  });
  const ui = new Ui({ ...host, hooks: undefined, process: undefined }, shown, settings, encoding);
  const repo = await openRepository(ui, readLayout(new OverlayVfs(host.vfs), real.root.path), { showsHidden: true });
  try {
    await changing(repo, async () => {
      await ui.quietly(() => cleanUpdate(repo, state.startedAt));
      await new Rebase(repo, state, options).moveAll(false);
    });
    return repo;
  } catch (error) {
    if (!hasCode(error, 'INTERVENTION')) throw error;
    return undefined;
  } finally {
    shown.flush();
  }
}

/** Gives the repository the changesets of a trial. They get the same numbers. */
export async function adoptTrial(repo: Repository, trial: Repository): Promise<void> {
  const revs = range(repo.length, trial.length);
  await transact(repo, 'rebase', async (transaction) => {
    await repo.ui.quietly(() =>
      new Receiver(repo, transaction, { source: 'rebase', url: '' }).apply([changegroupPart(trial, revs, '03')]),
    );
    retractPhase(
      repo,
      transaction,
      revs.filter((rev) => phaseOf(trial, rev) === SECRET),
      SECRET,
    );
  });
}
