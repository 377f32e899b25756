import { ascending } from '../../../foundation/base/collections';
import { HgError } from '../../../foundation/base/errors';
import { type ByteString, type Rev, WORKING_NODE, WORKING_REV } from '../../../foundation/base/types';
import { queryRevs } from '../../../languages/revset/query';
import { parseSpecification, type Specification } from '../../../operations/exchange/bundle/specification';
import { discover, outgoingRevs, showNoChanges } from '../../../operations/exchange/discovery';
import { makeBundle, namedVersion } from '../../../operations/exchange/make-bundle';
import { newestVersion } from '../../../operations/exchange/make-changegroup';
import { eachPushPlace, headsToSend, specsToSend } from '../../../operations/exchange/peers/locations';
import { openPeer } from '../../../operations/exchange/peers/open-peer';
import { saveBundle } from '../../../operations/exchange/save-bundle';
import { ancestryTest, descendants, onlyIn } from '../../../repository/graph/graph';
import { topologicalHeads } from '../../../repository/graph/topology';
import type { Repository } from '../../../repository/repository';
import { requireCommitted } from '../../../repository/require-committed';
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
  'stream',
  'tagsfnodescache',
];

type Options = Values<typeof OPTIONS>;

function chosenSpecification(repo: Repository, type: ByteString | undefined) {
  const usualVersion = repo.layout.requirements.has('generaldelta') ? 'v2' : 'v1';
  const spec = parseSpecification(type?.toLowerCase() ?? 'bzip2', usualVersion);
  if (spec.version === 'packed1')
    throw new HgError(
      'INPUT',
      'packed bundles cannot be produced by "hg bundle"',
      "use 'hg debugcreatestreamclonebundle'",
    );
  const stranger = [...spec.options.keys()].find((name) => !SPEC_OPTIONS.includes(name));
  if (stranger) throw new HgError('UNSUPPORTED', `the bundle option ${stranger} is not supported`);
  const stream = spec.options.get('stream') ?? 'v2';
  if (stream !== 'v2') throw new HgError('UNSUPPORTED', `stream bundles of version ${stream} are not supported`);
  return spec;
}

/** The type v3 is from a later Mercurial, where every repository writes version 03. */
function requireWritable(repo: Repository, spec: Specification): void {
  const version = namedVersion(spec);
  const newest = spec.version === 'v3' ? '03' : newestVersion(repo);
  const known = repo.store.hasTreeManifests ? [newest] : ['01', '02', newest];
  if (!known.includes(version)) throw new HgError('ABORT', `repository does not support bundle version ${version}`);
}

/** The changesets that the options say the receiver has. Undefined if the destinations must be asked. */
function givenBases(
  repo: Repository,
  revs: Rev[] | undefined,
  hasDestinations: boolean,
  options: Options,
): Rev[] | undefined {
  const given = { all: options.all, exact: options.exact, base: options.base.length > 0 };
  const [chosen] = (['all', 'exact', 'base'] as const).filter((name) => given[name]);
  if (!chosen) return undefined;
  const named = chosen === 'base' ? [...queryRevs(repo, options.base)] : [];
  if (chosen === 'base' && !named.length) return undefined;
  if (hasDestinations) throw new HgError('INPUT', `--${chosen} is incompatible with specifying destinations`);
  for (const other of ['base', 'exact'] as const)
    if (other !== chosen && given[other]) repo.ui.warn(`ignoring --${other} because --${chosen} was specified\n`);
  if (chosen !== 'exact') return named;
  const members = new Set(revs);
  return [...members].flatMap((rev) => repo.parents(rev)).filter((rev) => !members.has(rev));
}

interface Missing {
  revs: Set<Rev>;
  /** How many secret changesets were left out. */
  secretCount: number;
}

async function missingAbove(repo: Repository, bases: Rev[], options: Options): Promise<Missing> {
  const heads = await headsToSend(repo, { location: '', options: new Map() }, options);
  return { revs: new Set(onlyIn(repo, heads ?? topologicalHeads(repo), bases)), secretCount: 0 };
}

async function missingFrom(repo: Repository, destinations: ByteString[], options: Options): Promise<Missing> {
  const missing: Missing = { revs: new Set(), secretCount: 0 };
  for (const place of eachPushPlace(repo.ui, destinations)) {
    // Here `hg` takes what follows `#` for a part of the name.
    const location = place.branch === undefined ? place.location : `${place.location}#${place.branch}`;
    const peer = await openPeer(repo.ui, location, repo);
    const specs = await specsToSend(repo, place, options);
    const heads = specs.length ? [...queryRevs(repo, specs)] : undefined;
    if (heads?.includes(WORKING_REV)) throw new HgError('UNKNOWN_REVISION', `unknown revision '${WORKING_NODE}'`);
    const { common } = await discover(repo, peer, options.force, undefined, heads);
    const outgoing = outgoingRevs(repo, common, heads);
    // Unlike a push, a bundle takes the secret changesets too that build on what it has.
    const isWanted = ancestryTest(repo, heads ?? topologicalHeads(repo));
    for (const rev of descendants(repo, outgoing.revs)) if (isWanted(rev)) missing.revs.add(rev);
    missing.secretCount = outgoing.secretCount;
  }
  return missing;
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
    const spec = chosenSpecification(repo, options.type);
    const bases = givenBases(repo, heads, destinations.length > 0, options);
    requireWritable(repo, spec);
    requireCommitted(bases ?? []);
    const { revs, secretCount } = await (bases
      ? missingAbove(repo, bases, options)
      : missingFrom(repo, destinations, options));
    if (!revs.size) {
      showNoChanges(repo, secretCount);
      return 1;
    }

    // As in `hg`, a wrong value stops the command before it has said anything.
    ui.config.value('experimental.evolution.bundle-obsmarker');
    ui.config.value('experimental.bundle-phases');
    const bundle = await makeBundle(repo, [...revs].sort(ascending), spec, { common: bases, source: 'bundle' });
    return saveBundle(ui.host, file!, bundle);
  },
});
