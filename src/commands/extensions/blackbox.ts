/** `.hg/blackbox.log` gets a line when a command starts, and one when it ends. */
import { toBytes } from '../../foundation/base/bytes';
import { formatDate, localDate } from '../../foundation/base/date-format';
import { FileError } from '../../foundation/base/errors';
import { shellQuote, splitLines } from '../../foundation/base/strings';
import type { ByteString } from '../../foundation/base/types';
import type { Repository } from '../../repository/repository';
import { workingParents } from '../../repository/working-parents';
import { defineCommand, text } from '../framework/command';
import { parseLimit } from '../framework/common-options';
import type { Behaviour } from '../framework/extension';
import { accountOf } from './account';
import { extensionSetting } from './settings';

const LOG = 'blackbox.log';

function rotate({ hg, ui }: Repository): void {
  const [largest, count] = [
    extensionSetting(ui.config, 'blackbox.maxsize'),
    extensionSetting(ui.config, 'blackbox.maxfiles'),
  ];
  if (!largest || (hg.stat(LOG)?.size ?? 0) < largest) return;
  const nameAt = (age: number) => (age ? `${LOG}.${age}` : LOG);
  for (let age = count - 2; age >= 0; age--)
    if (hg.has(nameAt(age))) hg.vfs.rename(hg.join(nameAt(age)), hg.join(nameAt(age + 1)));
  hg.remove(LOG);
}

function record(repo: Repository, event: string, message: ByteString): void {
  const { ui, hg } = repo;
  const { config, host } = ui;
  const tracked = extensionSetting(config, 'blackbox.track');
  if (
    !(tracked.includes('*') || tracked.includes(event)) ||
    extensionSetting(config, 'blackbox.ignore').includes(event)
  )
    return;
  const now = host.now();
  const format = extensionSetting(config, 'blackbox.date-format');
  const date =
    formatDate(localDate(now), format || '%Y-%m-%d %H:%M:%S') + (format ? '' : (now % 1).toFixed(3).slice(1));
  const nodes = workingParents(repo).filter((node, at) => !at || /[^0]/.test(node));
  const source = extensionSetting(config, 'blackbox.logsource') ? ` [${event}]` : '';
  const line = `${date} ${accountOf(ui)} @${nodes.join('+')} (${host.process?.owner.split(':').at(-1) ?? 0})${source}> ${message}\n`;
  try {
    rotate(repo);
    hg.vfs.append(hg.join(LOG), toBytes(line));
  } catch (error) {
    // A log that cannot be written is no reason to stop.
    if (!(error instanceof FileError)) throw error;
    if (ui.isDebug) ui.write(`warning: cannot write to blackbox.log: ${error.reason}\n`);
  }
}

export default {
  wrappers: {
    async '*'({ repo, words }, proceed) {
      if (!repo || !words) return proceed();
      const [line, started] = [words.map(shellQuote).join(' '), performance.now()];
      let exitCode = 255;
      record(repo, 'command', line);
      try {
        return (exitCode = await proceed());
      } finally {
        record(
          repo,
          'commandfinish',
          `${line} exited ${exitCode} after ${((performance.now() - started) / 1000).toFixed(2)} seconds`,
        );
      }
    },
  },
} satisfies Behaviour;

export const blackbox = defineCommand({
  usage: '[OPTION]...',
  summary: 'show the last commands that ran here',
  help: 'The [blackbox] section has track, ignore, maxsize, maxfiles, logsource and date-format.',
  argumentCount: [0, 0],
  options: { limit: text('l', 'NUM', 'how many events; 10 unless given') },
  run({ ui, repo, options }) {
    const lines = splitLines(repo.hg.readString(LOG)).slice(-(parseLimit(options.limit) ?? 10));
    ui.status(lines.map((line) => `${line}\n`).join(''));
  },
});
