/** Tries a rebase on a copy of the repository that lives only in memory. */
import { toByteString } from '../../../foundation/base/bytes';
import { range } from '../../../foundation/base/collections';
import { hasCode } from '../../../foundation/base/errors';
import { Config } from '../../../foundation/config/config';
import { Output } from '../../../foundation/ui/output';
import { Ui } from '../../../foundation/ui/ui';
import { OverlayVfs } from '../../../foundation/vfs/overlay-vfs';
import { changegroupPart } from '../../../operations/exchange/make-changegroup';
import { Receiver } from '../../../operations/exchange/receiver';
import { cleanUpdate } from '../../../operations/update/update';
import { readLayout } from '../../../repository/layout';
import { retractPhase } from '../../../repository/names/name-writes';
import { phaseOf, SECRET } from '../../../repository/names/phases';
import { openRepository } from '../../../repository/open-repository';
import { Repository } from '../../../repository/repository';
import { changing } from '../../../repository/transactions/locks';
import { transact } from '../../../repository/transactions/transaction';
import { Rebase, type RebaseOptions } from './rebase';
import type { RebaseState } from './state';

/** A trial runs no hooks and no other programs, and asks nothing. */
function trialUi({ host, config, encoding, output }: Ui): Ui {
  const settings = new Config();
  for (const section of config.sectionNames().filter((name) => name !== 'hooks'))
    for (const [key, { value, source, base }] of config.section(section))
      settings.set(section, key, value, source, base);
  settings.set('ui', 'interactive', 'no');
  // An external merge tool could not open files that are only in memory.
  if (!/^(internal)?:/.test(config.value('ui.forcemerge') ?? '')) settings.set('ui', 'forcemerge', ':merge');
  // Warnings are dropped, except notes: they would ask the user to resolve files that are not on disk.
  const shown = new Output({
    write(stream, data) {
      if (stream === 'stdout' || toByteString(data).startsWith('note: ')) output.write(stream, data);
    },
  });
  return new Ui({ ...host, hooks: undefined, process: undefined }, shown, settings, encoding);
}

/** Returns the rebased copy, or undefined if there was a conflict. The moves of `state` get their results. */
export async function tryRebase(
  real: Repository,
  state: RebaseState,
  options: RebaseOptions,
): Promise<Repository | undefined> {
  const ui = trialUi(real.ui);
  const layout = readLayout(new OverlayVfs(ui.host.vfs), real.root.path);
  const repo = await openRepository(ui, layout, { showsHidden: true });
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
    ui.output.flush();
  }
}

/** Gives the repository the changesets of a trial. They get the same numbers. */
export async function adoptTrial(repo: Repository, trial: Repository): Promise<void> {
  const revs = range(repo.length, trial.length);
  await transact(repo, 'rebase', async (transaction) => {
    await repo.ui.quietly(() =>
      new Receiver(repo, transaction, { source: 'rebase', url: '' }).apply([changegroupPart(trial, revs, '03')]),
    );
    const secret = revs.filter((rev) => phaseOf(trial, rev) === SECRET);
    retractPhase(repo, transaction, secret, SECRET);
  });
}
