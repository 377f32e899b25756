/** Tells of a long task: to the page, as a bar on a terminal, or as lines when debugging. */
import type { ByteString } from '../base/types';
import type { Step } from './progress-bar';
import type { Ui } from './ui';

const PAGE_INTERVAL_MS = 50;

export interface ProgressReporter {
  report(step: Step): void;
  finish(): void;
}

function pageReporter({ host, output }: Ui): ProgressReporter {
  let reportedAt = -Infinity;
  return {
    report({ topic, unit, done, total }) {
      if (performance.now() - reportedAt < PAGE_INTERVAL_MS) return;
      reportedAt = performance.now();
      output.flush();
      host.showProgress!({ topic, unit, done, total });
    },
    finish() {},
  };
}

function barReporter({ config, output, columns }: Ui, topic: string): ProgressReporter {
  return {
    report: (step) => output.progressBar.update(config, step, performance.now() / 1000, columns),
    finish: () => output.progressBar.finish(config, topic),
  };
}

function debugReporter(ui: Ui): ProgressReporter {
  return {
    report({ topic, item, done, total, unit }) {
      const count = total ? `${done}/${total} ${unit} (${((100 * done) / total).toFixed(2)}%)` : `${done} ${unit}`;
      ui.message(`${topic}:${item ? ` ${item}` : ''} ${count}\n`, 'ui.debug');
    },
    finish() {},
  };
}

/** Undefined where nobody would see it. */
export function progressReporter(ui: Ui, topic: string): ProgressReporter | undefined {
  const { config, host } = ui;
  if (config.value('progress.debug') && ui.isDebug) return debugReporter(ui);
  if (ui.isQuiet || ui.isPlain('progress') || config.value('progress.disable')) return undefined;
  if (host.showProgress) return pageReporter(ui);
  return host.hasErrorTerminal || config.value('progress.assume-tty') ? barReporter(ui, topic) : undefined;
}

/** Work on files goes through paths, through pairs that start with one, or through objects that have one. */
export function nameOfItem(item: unknown): ByteString | undefined {
  const name: unknown = Array.isArray(item) ? item[0] : ((item as { path?: unknown } | undefined)?.path ?? item);
  return typeof name === 'string' ? name : undefined;
}
