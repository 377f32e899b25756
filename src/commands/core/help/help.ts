import { HgError } from '../../../foundation/base/errors';
import { splitOnce } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import type { Ui } from '../../../foundation/ui/ui';
import { defineCommand, flag } from '../../framework/command';
import { commandsFor, loadCommand } from '../../framework/command-table';
import { GLOBAL_OPTIONS } from '../../framework/dispatch/parse-options';
import { DisabledCommand, UsageError } from '../../framework/dispatch/usage-error';
import { EXTENSIONS } from '../../framework/extension-set';
import { definitions, optionTable, paragraphs } from '../../framework/help/layout';
import { commandHelp } from '../../framework/help/usage';
import type { Topic } from './topic';
import { TOPICS } from './topics';

async function describeCommands(ui: Ui) {
  const listed = commandsFor(ui.host, ui.config).filter(({ names }) => !names[0]!.startsWith('debug'));
  return Promise.all(
    listed.map(async (entry) => ({
      name: entry.names[0]!,
      group: entry.group,
      ...(await loadCommand(ui.host, entry)),
    })),
  );
}

async function overview(ui: Ui, hasTopics: boolean): Promise<ByteString> {
  const described = await describeCommands(ui);
  const groups = [...new Set(described.map(({ group }) => group))].map(
    (heading) =>
      `${heading}:\n\n${definitions(
        ui,
        described.filter(({ group }) => group === heading).map(({ name, summary }) => [name, summary]),
      )}`,
  );
  const sections = [
    'hgwasm: Mercurial, entirely in the browser\n',
    ...groups,
    hasTopics &&
      `Topics:\n\n${definitions(
        ui,
        TOPICS.map(({ names, title }) => [names[0]!, title]),
      )}`,
    ui.isVerbose
      ? `global options:\n\n${optionTable(ui, GLOBAL_OPTIONS)}`
      : "(use 'hg help NAME' for more, and 'hg help -v' for global options)\n",
  ];
  return sections.filter(Boolean).join('\n');
}

const isNamed = (term: string, wanted: string) => term.split(/\(|, /).includes(wanted);

/** `revsets.limit` is one entry of a topic. */
async function topicHelp(ui: Ui, topic: Topic, entry: ByteString | undefined): Promise<ByteString> {
  const sections = await topic.sections(ui);
  if (entry === undefined) {
    const bodies = sections.map((section) =>
      typeof section === 'string' ? paragraphs(ui, section) : `${section[0]}:\n\n${definitions(ui, section[1])}`,
    );
    return [`${topic.title}\n`, ...bodies].join('\n');
  }
  const { isWanted = isNamed } = topic;
  const rows = sections.flatMap((section) =>
    typeof section === 'string' ? [] : section[1].filter(([term]) => section[0] === entry || isWanted(term, entry)),
  );
  if (!rows.length) throw new HgError('INPUT', `help section not found: ${topic.names[0]}.${entry}`);
  return definitions(ui, rows);
}

async function search(ui: Ui, word: ByteString): Promise<ByteString> {
  const has = (...texts: string[]) => texts.some((text) => text.toLowerCase().includes(word.toLowerCase()));
  const sections = await Promise.all(TOPICS.map(async (topic) => topic.sections(ui)));
  const topics = TOPICS.filter(({ names, title }, index) => has(...names, title, JSON.stringify(sections[index])));
  const found = (await describeCommands(ui)).filter(({ name, summary, help }) => has(name, summary, help));
  if (!topics.length && !found.length) throw new HgError('INPUT', 'no matches', "try 'hg help' for a list of topics");
  return definitions(ui, [
    ...topics.map(({ names, title }) => [names[0]!, title] as const),
    ...found.map(({ name, summary }) => [name, summary] as const),
  ]);
}

export default defineCommand({
  usage: '[-ck] [TOPIC]',
  summary: 'explain a command or a topic',
  help: 'Without a name, lists the commands and topics.',
  repository: 'none',
  argumentCount: [0, 1],
  options: {
    command: flag('c', 'look only among commands'),
    extension: flag('e', 'show the command of an extension, enabled or not'),
    keyword: flag('k', 'list what mentions a word'),
  },
  async run({ ui, args: [name], options }) {
    if (name === undefined) return ui.write(await overview(ui, !options.command));
    if (options.keyword) return ui.write(await search(ui, name));
    const [subject, entry] = splitOnce(name, '.');
    if (options.extension) {
      ui.config.set('extensions', subject, '');
      await EXTENSIONS.of(ui.host).loadEnabled(ui);
      return ui.write(await commandHelp(ui, subject, true));
    }
    const topic = options.command ? undefined : TOPICS.find(({ names }) => names.includes(subject));
    try {
      return ui.write(topic ? await topicHelp(ui, topic, entry) : await commandHelp(ui, name, true));
    } catch (error) {
      if (error instanceof DisabledCommand) return ui.write(error.explanation);
      if (!(error instanceof UsageError) || !error.hint) throw error;
      throw new HgError('INPUT', `no such help topic: ${name}`, `try 'hg help --keyword ${name}'`);
    }
  },
});
