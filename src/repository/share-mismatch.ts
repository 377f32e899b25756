/** A share and its source may disagree on `share-safe`. The settings `share.safe-mismatch.*` say what then happens. */
import { attempt, HgError } from '../foundation/base/errors';
import type { Ui } from '../foundation/ui/ui';
import type { Layout } from './layout';
import { writeRequirements } from './store/format';
import { readRequirements } from './store/requirements';

const HINT = 'see `hg help config.format.use-share-safe` for more information';

const TEXTS = {
  'source-safe': {
    verb: 'upgrade',
    refusal: 'version mismatch: source uses share-safe functionality while the current share does not',
    warning: 'warning: source repository supports share-safe functionality. Reshare to upgrade.\n',
    done: 'repository upgraded to use share-safe mode\n',
  },
  'source-not-safe': {
    verb: 'downgrade',
    refusal: 'share source does not support share-safe requirement',
    warning: undefined,
    done: 'repository downgraded to not use share-safe mode\n',
  },
};

/** Returns true once the share's requirements fit its source's. */
function followSource({ hg, store, requirements, mismatch }: Layout): boolean {
  if (mismatch === 'source-not-safe') {
    writeRequirements(hg, requirements);
    return true;
  }
  const ofStore = readRequirements(store);
  const own = [...requirements, 'share-safe'].filter((name) => !ofStore.includes(name));
  hg.write('requires', `${own.sort().join('\n')}\n`);
  for (const name of [...ofStore, 'share-safe']) requirements.add(name);
  return true;
}

export function settleMismatch(ui: Ui, layout: Layout, mismatch: NonNullable<Layout['mismatch']>): void {
  const { config } = ui;
  const { verb, refusal, warning, done } = TEXTS[mismatch];
  const key = `share.safe-mismatch.${mismatch}` as const;
  const policy = config.value(key);
  if (policy === 'abort') throw new HgError('ABORT', refusal, HINT);
  if (!['allow', `${verb}-abort`, `${verb}-allow`].includes(policy))
    throw new HgError(
      'ABORT',
      `share-safe mismatch with source.\nUnrecognized value '${policy}' of \`${key}\` set.`,
      HINT,
    );
  const bearable = policy === `${verb}-allow` ? (['EACCES', 'EPERM', 'EROFS'] as const) : [];
  if (policy === 'allow') return;
  const hasFollowed = attempt(() => followSource(layout), ...bearable);
  if (hasFollowed && config.value(`share.safe-mismatch.${mismatch}:verbose-upgrade`)) ui.warn(done);
  if (!hasFollowed && warning && config.value('share.safe-mismatch.source-safe.warn')) ui.warn(warning);
}
