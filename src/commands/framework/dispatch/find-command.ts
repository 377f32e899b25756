/** Finds the command that a name means: in full, by its start, or through an alias of the configuration. */
import { ConfigError, HgError } from '../../../foundation/base/errors';
import { suggest } from '../../../foundation/base/similar';
import { shellSplit } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import type { Config } from '../../../foundation/config/config';
import type { Host } from '../../../foundation/ui/host';
import type { Ui } from '../../../foundation/ui/ui';
import type { Command } from '../command';
import { type CommandEntry, commandsFor, loadCommand } from '../command-table';
import { EXTENSIONS } from '../extension-set';
import { findEarlyOptions } from './parse-options';
import { DisabledCommand, UsageError } from './usage-error';

export interface Resolved {
  /** The name in full: an alias's, if it is one. */
  name: ByteString;
  /** Missing for an alias that runs a shell command. */
  entry?: CommandEntry;
  /** The definitions that lead to the command, outermost first, as the words after the command's name. */
  expansions: ByteString[][];
  definition?: ByteString;
}

interface Candidate {
  names: ByteString[];
  resolve(): Resolved;
}

/** Says which built-in extension would bring the command that a word names, in full or by its start. */
function refuseDisabled(host: Host, word: ByteString, isStrict: boolean): void {
  const offers = [...EXTENSIONS.of(host).builtIn].flatMap(([extension, { summary, commands = {} }]) =>
    Object.keys(commands).map((names) => ({ extension, summary, names: names.split(' ') })),
  );
  const exact = offers.findLast(({ names }) => names.includes(word));
  const started = offers.filter(({ names }) => !isStrict && names.some((name) => name.startsWith(word)));
  const offer = exact ?? (started.length === 1 ? started[0] : undefined);
  if (offer) throw new DisabledCommand(word, offer.names[0]!, offer.extension, offer.summary);
}

/** Such a command matches the start of a name only if no other does. */
export function isForDebugging(name: ByteString, [ownName]: readonly ByteString[]): boolean {
  return name.startsWith('debug') || ownName!.startsWith('debug');
}

function choose(host: Host, table: Candidate[], word: ByteString, isStrict: boolean): Candidate {
  const exact = table.findLast(({ names }) => names.includes(word));
  if (exact) return exact;
  const matching = table.flatMap((candidate) => {
    const name = isStrict ? undefined : candidate.names.find((one) => one.startsWith(word));
    return name === undefined ? [] : [{ name, candidate }];
  });
  const ordinary = matching.filter(({ name, candidate }) => !isForDebugging(name, candidate.names));
  const choices = new Map((ordinary.length ? ordinary : matching).map(({ name, candidate }) => [name, candidate]));
  if (choices.size > 1)
    throw new UsageError(`command '${word}' is ambiguous:\n    ${[...choices.keys()].sort().join(' ')}`);
  const [chosen] = choices.values();
  if (chosen) return chosen;
  refuseDisabled(host, word, isStrict);
  const known = table.flatMap(({ names }) => names);
  throw new UsageError(
    `unknown command '${word}'`,
    undefined,
    suggest(word, known) ?? "use 'hg help' for a list of commands",
  );
}

/** An alias sees the commands and the aliases before it, so one may extend the command that it replaces. */
function resolveAlias(host: Host, name: ByteString, definition: ByteString, earlier: Candidate[]): Resolved {
  if (!definition) throw new ConfigError(`no definition for alias '${name}'`);
  if (definition.startsWith('!')) return { name, definition, expansions: [] };
  const all = shellSplit(definition) ?? [];
  const [target, ...words] = all;
  if (target === undefined) throw new ConfigError(`error in definition for alias '${name}': No closing quotation`);
  const early = Object.entries(findEarlyOptions(all)).filter(([, value]) => value?.length);
  if (early.length) {
    const given = all
      .filter((word) => /^(--(cwd|config|config-file|repo|repository)(=|$)|-R)/.test(word))
      .map((word) => word.replace(/=.*|(?<=^-R).*/s, ''));
    throw new ConfigError(
      `error in definition for alias '${name}': ${given.join('/')} may only be given on the command line`,
    );
  }
  try {
    const inner = choose(host, earlier, target, false).resolve();
    return {
      ...inner,
      name,
      definition: inner.entry ? definition : inner.definition,
      expansions: [words, ...inner.expansions],
    };
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    throw new ConfigError(
      `alias '${name}' resolves to ${error.message.startsWith('unknown') ? 'unknown' : 'ambiguous'} command '${target}'`,
      undefined,
      error instanceof DisabledCommand ? `'${error.offered}' is provided by '${error.extension}' extension` : undefined,
    );
  }
}

export function aliasesIn(config: Config): [name: ByteString, definition: ByteString][] {
  return config.items('alias').filter(([key]) => !key.includes(':'));
}

export async function loadWithAddedOptions({ host, config }: Ui, entry: CommandEntry): Promise<Command> {
  const own = await loadCommand(host, entry);
  const added = EXTENSIONS.of(host).addedOptions(config, entry.names[0]!, own);
  return { ...own, options: { ...own.options, ...added } };
}

export function findCommand(host: Host, config: Config, word: ByteString): Resolved {
  const table: Candidate[] = commandsFor(host, config).map((entry) => ({
    names: entry.names,
    resolve: () => ({ name: entry.names[0]!, entry, expansions: [] }),
  }));
  for (const [key, definition] of aliasesIn(config)) {
    const names = key.split('|');
    const earlier = [...table];
    table.push({ names, resolve: () => resolveAlias(host, names[0]!, definition, earlier) });
  }
  return choose(host, table, word, config.value('ui.strict')).resolve();
}

/** Puts the arguments where a definition says `$1`, and the others after it. */
export function fillAlias(words: ByteString[], args: ByteString[]): ByteString[] {
  const used = new Set<number>();
  const filled = words.map((word) =>
    word.replace(/\$(\d+|\$)/g, (_, digits: string) => {
      if (digits === '$') return digits;
      used.add(Number(digits) - 1);
      // As in `hg`, `$0` is the last argument, which is then passed on as well.
      const value = args.at(Number(digits) - 1);
      if (value === undefined) throw new HgError('INPUT', 'too few arguments for command alias');
      return value;
    }),
  );
  return [...filled, ...args.filter((_, index) => !used.has(index))];
}
