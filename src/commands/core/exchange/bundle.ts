import { ascending } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import type { Rev } from '../../../foundation/base/types';
import { parseSpecification } from '../../../operations/exchange/bundle/specification';
import { discover, outgoingRevs, showNoChanges } from '../../../operations/exchange/discovery';
import { makeBundle } from '../../../operations/exchange/make-bundle';
import { announceOutgoing } from '../../../operations/exchange/peers/local-peer';
import { headsToSend, type PeerAddress, pushPlaces } from '../../../operations/exchange/peers/locations';
import { openPeer } from '../../../operations/exchange/peers/open-peer';
import { onlyIn } from '../../../repository/graph/graph';
import { Repository } from '../../../repository/repository';
import { topologicalHeads } from '../../../repository/graph/topology';
import { queryRevs } from '../../../languages/revset/query';
import { resolveGiven } from '../../../foundation/vfs/disk';
import { defineCommand, flag, list, text, type Values } from '../../framework/command';
import { branchOption, refuseRemoteOptions, remoteOptions } from '../../framework/remote-options';

const OPTIONS = {
  exact: flag('', 'take just the given changesets, on top of their parents'),
  force: flag('f', 'allow an unrelated destination'),
  rev: list('r', 'REV', 'only these changesets and their ancestors'),
  ...branchOption,
  base: list('', 'REV', 'assume that the receiver has these'),
  all: flag('a', 'take the whole history'),
  type: text('t', 'TYPE', 'the kind of bundle; bzip2 unless given'),
  ...remoteOptions,
};

const SPEC_OPTIONS = [
  'changegroup',
  'cg.version',
  'obsolescence',
  'obsolescence-mandatory',
  'phases',
  'revbranchcache',
  'tagsfnodescache',
];

/** Undefined if the destinations must be asked. */
function givenBases(
  repo: Repository,
  revs: Rev[] | undefined,
  hasDestinations: boolean,
  options: Values<typeof OPTIONS>,
): Rev[] | undefined {
  const chosen = options.all ? 'all' : options.exact ? 'exact' : options.base.length ? 'base' : undefined;
  if (chosen && hasDestinations) throw new HgError('INPUT', `--${chosen} is incompatible with specifying destinations`);
  if (chosen !== 'base' && options.base.length) repo.ui.warn(`ignoring --base because --${chosen} was specified\n`);
  if (chosen === 'all' && options.exact) repo.ui.warn('ignoring --exact because --all was specified\n');
  if (chosen !== 'exact') return chosen && (chosen === 'all' ? [] : [...queryRevs(repo, options.base)]);
  const members = new Set(revs);
  return [...members].flatMap((rev) => repo.parents(rev)).filter((rev) => !members.has(rev));
}

export default defineCommand({
  usage: '[-f] [-t TYPE] [-a] [-r REV]... [--base REV]... FILE [DEST]...',
  summary: 'write changesets to a file',
  help: `Takes what the destinations lack, unless --all or --base says what the receiver has. See 'hg help bundlespec' for the
    types. Exits with 1 if there is nothing to write.`,
  argumentCount: [1, Infinity],
  options: OPTIONS,
  async run({ ui, repo, args: [file, ...destinations], options }) {
    refuseRemoteOptions(options);
    const heads = options.rev.length ? [...queryRevs(repo, options.rev)] : undefined;
    if (heads?.length === 0) throw new HgError('INPUT', 'no commits to bundle');
    const spec = parseSpecification(
      options.type?.toLowerCase() ?? 'bzip2',
      repo.layout.requirements.has('generaldelta') ? 'v2' : 'v1',
    );
    if (spec.version === 'packed1') throw new HgError('INPUT', 'packed bundles cannot be produced by "hg bundle"');
    const stranger = [...spec.options.keys()].find((name) => !SPEC_OPTIONS.includes(name));
    if (stranger) throw new HgError('UNSUPPORTED', `the bundle option ${stranger} is not supported`);

    const bases = givenBases(repo, heads, destinations.length > 0, options);
    const tops = (place: PeerAddress) => headsToSend(repo, place, options);
    const revs = new Set(
      bases && onlyIn(repo, (await tops({ location: '', options: new Map() })) ?? topologicalHeads(repo), bases),
    );
    let secretCount = 0;
    for (const place of bases ? [] : pushPlaces(ui, destinations)) {
      const { common } = await discover(repo, await openPeer(ui, place.location, repo), options.force);
      const outgoing = outgoingRevs(repo, common, await tops(place));
      for (const rev of outgoing.revs) revs.add(rev);
      secretCount = outgoing.secretCount;
    }
    if (!revs.size) showNoChanges(repo, secretCount);
    if (!revs.size) return 1;

    const sorted = [...revs].sort(ascending);
    await announceOutgoing(repo, sorted, 'bundle');
    return ui.host.vfs.write(
      resolveGiven(ui.host.vfs, ui.host.cwd, file!),
      await makeBundle(repo, sorted, spec, bases),
    );
  },
});
