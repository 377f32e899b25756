import type { Command, Options, Values } from '../../commands/framework/command';
import { dispatch } from '../../commands/framework/dispatch/dispatch';
import type { Extension } from '../../commands/framework/extension';
import { fromText, toText } from '../../foundation/base/bytes';
import { HgError, messageOf } from '../../foundation/base/errors';
import { changesetsWhere, type Predicate } from '../../languages/revset/call';
import { textOf } from '../../languages/syntax/calls';
import { ofChangeset } from '../../languages/template/scope';
import { listOf } from '../../languages/template/values';
import { forgetDirstate } from '../../repository/dirstate/dirstate';
import { Repository } from '../../repository/repository';
import { summarize } from './queries/describe';
import type { ExtensionCommand, ExtensionInvocation, HgExtension, InstantQueries } from './extension-types';
import { QUERIES } from './queries/queries';

/** Makes an extension of an embedder's module, which works with text and the public queries. */

function queriesOf(repo: Repository): InstantQueries {
  const bound = Object.entries(QUERIES).map(([name, query]) => [name, (argument: never) => query(repo, argument)]);
  return Object.fromEntries(bound) as InstantQueries;
}

function asAbort(error: unknown): never {
  throw error instanceof HgError ? error : new HgError('ABORT', fromText(messageOf(error)));
}

function guarded<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    return asAbort(error);
  }
}

function mapValues<From, To>(
  record: Record<string, From> = {},
  convert: (value: From, key: string) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, convert(value, key)]));
}

function optionAsText(value: Values<Options>[string]): boolean | string | string[] | undefined {
  if (Array.isArray(value)) return value.map(toText);
  return typeof value === 'string' ? toText(value) : value;
}

function toCommand(command: ExtensionCommand): Command {
  const { summary, usage = '', help = '' } = command;
  const own = mapValues(command.options, ({ kind, short = '', help: meaning }) => ({
    kind,
    short,
    valueName: kind === 'flag' ? '' : 'VALUE',
    help: fromText(meaning),
  }));
  return {
    summary: fromText(summary),
    usage,
    help: fromText(help),
    options: own,
    async run({ ui, repo, args, options }) {
      async function run(words: string[]): Promise<number> {
        ui.output.flush();
        const exitCode = await dispatch(ui.host, ['-R', repo!.root.path, ...words.map(fromText)]);
        forgetDirstate(repo!);
        repo!.invalidate(true);
        return exitCode;
      }
      const invocation: ExtensionInvocation = {
        args: args.map(toText),
        options: mapValues(own, (_, key) => optionAsText(options[key])),
        repo: queriesOf(repo!),
        write: (text) => ui.write(fromText(text)),
        warn: (text) => ui.warn(fromText(text)),
        run,
      };
      return Promise.resolve(guarded(() => command.run(invocation))).catch(asAbort);
    },
  };
}

export async function importExtension(url: string): Promise<Extension> {
  const given = ((await import(/* @vite-ignore */ url)) as { default?: HgExtension }).default;
  if (typeof given !== 'object' || !given) throw new HgError('INPUT', 'its module has no object as its default export');
  return {
    summary: fromText(given.summary ?? ''),
    commands: mapValues(given.commands, (command) => () => Promise.resolve({ default: toCommand(command) })),
    revsetPredicates: mapValues(given.revsetPredicates, (predicate, name): Predicate => ({
      summary: fromText(predicate.summary),
      cost: 10,
      run(call) {
        const args = call.args.map((tree) => toText(textOf(tree, `${name} takes strings`)));
        const queries = queriesOf(call.repo);
        return changesetsWhere(call, ({ repo, rev }) =>
          guarded(() => predicate.test(summarize(repo, rev), args, queries)),
        );
      },
    })),
    templateKeywords: mapValues(given.templateKeywords, (keyword, name) =>
      ofChangeset(fromText(keyword.summary), ({ repo, rev }) => {
        const value = guarded(() => keyword.value(summarize(repo, rev), queriesOf(repo)));
        if (Array.isArray(value)) return listOf(value.map(fromText), name);
        return typeof value === 'string' ? fromText(value) : value;
      }),
    ),
  };
}
