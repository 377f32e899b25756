import { type Bytes, toByteString } from '../../../foundation/base/bytes';
import { attempt, FileError, HgError } from '../../../foundation/base/errors';
import type { ByteString } from '../../../foundation/base/types';
import type { Host } from '../../../foundation/ui/host';
import { resolveGiven } from '../../../foundation/vfs/disk';
import { openFormatter } from '../../../languages/template/formatter';
import type { Repository } from '../../../repository/repository';
import { changing } from '../../../repository/transactions/locks';
import { atMostOne, defineCommand, flag, list, type Values } from '../../framework/command';
import { templateOption } from '../../framework/common-options';
import { type Changes, changeRules, describeChanges, fitFiles, NO_CHANGES, rootedRules } from './change-rules';
import { RULES_FILE, SparseCheckout } from './checkout';
import { addRules, formatRules, noRules, RULE_KINDS, type Rules } from './rules';

const OPTIONS = {
  include: list('I', 'PATTERN', 'have these files in the checkout'),
  exclude: list('X', 'PATTERN', 'leave these files out'),
  delete: list('d', 'PATTERN', 'take this rule away'),
  force: flag('f', 'go on although a file has uncommitted changes'),
  enableProfile: list('', 'FILE', 'follow the rules in this committed file'),
  disableProfile: list('', 'FILE', 'stop following them'),
  importRules: list('', 'FILE', 'add the rules that this file has now'),
  clearRules: flag('', 'take away all rules but the profiles'),
  refresh: flag('', 'make the files agree with .hg/sparse, after editing that'),
  reset: flag('', 'check out all files again'),
  ...templateOption,
};

type Options = Values<typeof OPTIONS>;

function showRules(repo: Repository): void {
  const { ui, hg } = repo;
  if (!hg.has(RULES_FILE))
    throw new HgError('ABORT', 'the debugsparse command is only supported on sparse repositories');
  ui.status(`${hg.readString(RULES_FILE)}\n`);
  const temporary = SparseCheckout.of(repo).temporaryFiles();
  if (temporary.length) ui.status(`Temporarily Included Files (for merge/rebase):\n${temporary.join('\n')}\n`);
}

/** An error names the file as the user did. */
function readGiven({ vfs, cwd }: Host, name: ByteString): Bytes {
  const data = attempt(() => vfs.read(resolveGiven(vfs, cwd, name)), 'ENOENT');
  if (!data) throw new FileError('ENOENT', name);
  return data;
}

/** Leaves out the rules that are in effect already. */
function importRules(checkout: SparseCheckout, rules: Rules, names: ByteString[]): void {
  const active = checkout.activeRules();
  for (const name of names) {
    const imported = checkout.parse(toByteString(readGiven(checkout.repo.ui.host, name)));
    for (const kind of RULE_KINDS) for (const rule of active[kind]) imported[kind].delete(rule);
    addRules(rules, imported);
  }
}

function editedRules(repo: Repository, options: Options): Rules {
  const { cwd } = repo.ui.host;
  const checkout = SparseCheckout.of(repo);
  const rooted = (patterns: ByteString[]) => rootedRules(repo, patterns, cwd);
  const rules = options.reset ? noRules() : checkout.readRules();
  if (options.clearRules) return { ...noRules(), profiles: rules.profiles };
  if (options.importRules.length) importRules(checkout, rules, options.importRules);
  for (const profile of rooted(options.disableProfile)) rules.profiles.delete(profile);
  for (const pattern of rooted(options.delete)) {
    rules.include.delete(pattern);
    rules.exclude.delete(pattern);
  }
  addRules(rules, {
    profiles: rooted(options.enableProfile),
    include: rooted(options.include),
    exclude: rooted(options.exclude),
  });
  return rules;
}

function applyOptions(repo: Repository, options: Options): Changes {
  const rules = editedRules(repo, options);
  if (options.refresh) return fitFiles(repo, rules, options.force);
  const isBulkChange = options.clearRules || options.importRules.length > 0;
  if (isBulkChange && formatRules(rules) === formatRules(SparseCheckout.of(repo).readRules())) return NO_CHANGES;
  // As in `hg`, a reset where there is no requirement adds it.
  const isRequired = !options.reset || !repo.layout.requirements.has('exp-sparse');
  return changeRules(repo, rules, { isForced: options.force, isRequired });
}

export default defineCommand({
  usage: '[OPTION]...',
  summary: 'choose which files are checked out',
  help: `Without options, shows the rules. A file is checked out if it matches an included pattern, or there is none, and
    matches no excluded one. History is not affected.

    A profile is a committed file with rules: lines of "%include PROFILE", then patterns under [include] and [exclude].
    Each update applies it as the changeset has it.`,
  argumentCount: [0, 0],
  options: OPTIONS,
  async run({ ui, repo, options }) {
    const { include, exclude, enableProfile, disableProfile, reset } = options;
    const edits = reset || [include, exclude, options.delete, enableProfile, disableProfile].some((one) => one.length);
    const mode = atMostOne(options, 'importRules', 'clearRules', 'refresh');
    if (edits && mode) throw new HgError('ABORT', 'too many flags specified');
    if (!edits && !mode) return showRules(repo);
    const changes = await changing(repo, () => applyOptions(repo, options));
    if (options.clearRules) return;
    const formatter = await openFormatter(ui, repo, 'sparse', options.template);
    formatter.item({ fields: changes }, () => (ui.isVerbose ? describeChanges(changes) : ''));
    formatter.end();
  },
});
