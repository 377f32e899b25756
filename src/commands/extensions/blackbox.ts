/** `.hg/blackbox.log` gets a line when a command starts, and one when it ends. */
import { toBytes } from '../../foundation/base/bytes';
import { formatDate, localDate } from '../../foundation/base/date-format';
import { FileError } from '../../foundation/base/errors';
import { shellQuote, splitLines } from '../../foundation/base/strings';
import { type ByteString, NULL_NODE } from '../../foundation/base/types';
import type { Config } from '../../foundation/config/config';
import type { Output } from '../../foundation/ui/output';
import type { Ui } from '../../foundation/ui/ui';
import type { Repository } from '../../repository/repository';
import { workingParents } from '../../repository/working-parents';
import { defineCommand, integer } from '../framework/command';
import { openOtherRepository } from '../framework/dispatch/environment';
import { exitCodeOf } from '../framework/dispatch/report-error';
import type { Behaviour, Run } from '../framework/extension';
import { COMMAND_LINE } from '../framework/extension-set';
import { accountOf } from './account';
import { extensionSetting } from './settings';

const LOG = 'blackbox.log';
/** As in `hg`, only a line with a date of the usual form counts, so a log with other dates is shown whole. */
const EVENT_START = /^\d{4}[-/]\d\d[-/]\d\d \d\d:\d\d:\d\d(\.\d*)? .*> /;
const USUAL_COUNT = 10;

function rotate({ hg, ui }: Repository): void {
  const largest = extensionSetting(ui.config, 'blackbox.maxsize');
  const count = extensionSetting(ui.config, 'blackbox.maxfiles');
  if (!largest || (hg.stat(LOG)?.size ?? 0) < largest) return;
  const nameAt = (age: number) => (age ? `${LOG}.${age}` : LOG);
  for (let age = count - 2; age >= 0; age--)
    if (hg.has(nameAt(age))) hg.vfs.rename(hg.join(nameAt(age)), hg.join(nameAt(age + 1)));
  hg.remove(LOG);
}

function isLogged(config: Config, event: string): boolean {
  const tracked = extensionSetting(config, 'blackbox.track');
  return (
    tracked.includes(event) || (tracked.includes('*') && !extensionSetting(config, 'blackbox.ignore').includes(event))
  );
}

function timestamp({ config, host }: Ui): ByteString {
  const now = host.now();
  const format = extensionSetting(config, 'blackbox.date-format');
  if (format) return formatDate(localDate(now), format);
  const fraction = (now % 1).toFixed(3).slice(1);
  return formatDate(localDate(now), '%Y-%m-%d %H:%M:%S') + fraction;
}

function record(repo: Repository, event: string, message: ByteString): void {
  const { ui, hg } = repo;
  if (!isLogged(ui.config, event)) return;
  const nodes = workingParents(repo).filter((node, index) => index === 0 || node !== NULL_NODE);
  const processId = ui.host.process?.owner.split(':').at(-1) ?? 0;
  const source = extensionSetting(ui.config, 'blackbox.logsource') ? ` [${event}]` : '';
  const line = `${timestamp(ui)} ${accountOf(ui)} @${nodes.join('+')} (${processId})${source}> ${message}\n`;
  try {
    rotate(repo);
    hg.vfs.append(hg.join(LOG), toBytes(line));
  } catch (error) {
    // A log that cannot be written is no reason to stop.
    if (!(error instanceof FileError)) throw error;
    if (ui.isDebug) ui.write(`warning: cannot write to blackbox.log: ${error.reason}\n`);
  }
}

/** The first repository that each command line opened. Every command line has an `Output` of its own. */
const firstOpened = new WeakMap<Output, Repository>();

/** A command that starts without a repository logs its end in the first that it opens or creates. */
async function repositoryAtEnd({ name, ui, repo, args }: Run, exitCode: number): Promise<Repository | undefined> {
  if (name === 'init' && !exitCode) return openOtherRepository(ui, args[0] ?? '.');
  return repo ?? firstOpened.get(ui.output);
}

export default {
  attach(repo) {
    if (!firstOpened.has(repo.ui.output)) firstOpened.set(repo.ui.output, repo);
    return {};
  },
  wrappers: {
    async [COMMAND_LINE](run, proceed) {
      const line = run.words!.map(shellQuote).join(' ');
      const started = performance.now();
      const recordEnd = async (exitCode: number) => {
        const seconds = (performance.now() - started) / 1000;
        const repo = await repositoryAtEnd(run, exitCode);
        if (repo) record(repo, 'commandfinish', `${line} exited ${exitCode} after ${seconds.toFixed(2)} seconds`);
      };
      if (run.repo) record(run.repo, 'command', line);
      const exitCode = await proceed().catch(async (error: unknown) => {
        await recordEnd(exitCodeOf(run.ui, error));
        throw error;
      });
      await recordEnd(exitCode);
      return exitCode;
    },
  },
} satisfies Behaviour;

export const blackbox = defineCommand({
  usage: '[OPTION]...',
  summary: 'show the last commands that ran here',
  help: 'The [blackbox] section has track, ignore, maxsize, maxfiles, logsource and date-format.',
  options: { limit: integer('l', 'NUM', 'how many events; 10 unless given') },
  run({ ui, repo, options }) {
    const count = Number(options.limit ?? USUAL_COUNT);
    const lines = splitLines(repo.hg.readString(LOG));
    // A command line may span several lines.
    const starts = lines.flatMap((line, index) => (EVENT_START.test(line) ? index : []));
    const shown = count > 0 ? lines.slice(starts.at(-count) ?? 0) : [];
    ui.status(shown.map((line) => `${line}\n`).join(''));
  },
});
