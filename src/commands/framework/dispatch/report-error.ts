import { fromText } from '../../../foundation/base/bytes';
import {
  attempt,
  ConfigError,
  type ErrorCode,
  HgError,
  Interrupted,
  messageOf,
  ParseError,
} from '../../../foundation/base/errors';
import type { Ui } from '../../../foundation/ui/ui';
import { UsageError } from './usage-error';

const GENERAL_FAILURE = 255;

/** With `ui.detailed-exit-code`. */
const DETAILED_CODES: Partial<Record<ErrorCode, number>> = {
  INPUT: 10,
  PARSE: 10,
  UNKNOWN_REVISION: 10,
  HIDDEN_REVISION: 10,
  AMBIGUOUS_REVISION: 10,
  STATE: 20,
  CONFIG: 30,
  HOOK: 40,
  CORRUPT: 50,
  NO_SUCH_FILE: 50,
  REMOTE: 100,
  SECURITY: 150,
  INTERVENTION: 240,
  CANCELED: 250,
};

function headline(error: HgError): string {
  const at = (place: string | number | undefined) => (place === undefined ? '' : ` at ${place}`);
  if (error instanceof UsageError) return error.command ? `hg ${error.command}` : 'hg';
  if (error.code === 'PARSE')
    return `hg: parse error${error instanceof ParseError ? at(error.position ?? error.location) : ''}`;
  return error.code === 'CONFIG' ? `config error${error instanceof ConfigError ? at(error.location) : ''}` : 'abort';
}

/** A wrong value of these must not hide the failure that is being reported. */
const isOn = (ui: Ui, name: 'ui.traceback' | 'ui.detailed-exit-code') => attempt(() => ui.config.value(name), 'CONFIG');

export function exitCodeOf(ui: Ui, error: unknown): number {
  if (error instanceof Interrupted) return GENERAL_FAILURE;
  if (!(error instanceof HgError)) return 1;
  if (isOn(ui, 'ui.detailed-exit-code')) return DETAILED_CODES[error.code] ?? GENERAL_FAILURE;
  return error.code === 'INTERVENTION' ? 1 : GENERAL_FAILURE;
}

function showError(ui: Ui, error: unknown): void {
  if (error instanceof Interrupted) return ui.error(error.message);
  const isExpected = error instanceof HgError;
  if (error instanceof Error && (!isExpected || isOn(ui, 'ui.traceback'))) ui.error(`${fromText(error.stack ?? '')}\n`);
  if (isExpected) {
    const message = error.code === 'INTERVENTION' ? error.message : `${headline(error)}: ${error.message}`;
    const text = error.hint ? `${message}\n(${error.hint})\n` : `${message}\n`;
    return error instanceof UsageError ? ui.warn(text) : ui.error(text);
  }
  ui.error(`abort: hgwasm failed unexpectedly: ${fromText(messageOf(error))}\n`);
  const contact = ui.config.value('ui.supportcontact');
  if (contact) ui.error(`(please report this to ${contact})\n`);
}

/** Shows a failure as `hg` does, and returns the exit code. */
export function reportError(ui: Ui, error: unknown): number {
  showError(ui, error);
  return exitCodeOf(ui, error);
}
