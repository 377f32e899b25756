import { HgError } from '../base/errors';
import type { ByteString } from '../base/types';
import type { Question } from './host';
import type { Ui } from './ui';

export function isInteractive({ config, host }: Ui): boolean {
  return config.value('ui.interactive') ?? host.isInteractive;
}

/** Without a person to ask, the default answer is shown and taken. */
export async function ask(ui: Ui, question: Question): Promise<ByteString> {
  // `hg` joins these labels to an empty one, and `--color debug` shows the space between them.
  const echo = (answer: ByteString) => ui.message(ui.label(`${answer}\n`, ' ui.promptecho'));
  if (!isInteractive(ui)) {
    ui.message(ui.label(`${question.message} `, ' ui.prompt'));
    echo(question.defaultAnswer);
    return question.defaultAnswer;
  }
  ui.message(`${ui.label(question.message, ' ui.prompt')} `);
  ui.output.flush();
  const given = await ui.host.ask?.(question);
  if (given === undefined) throw new HgError('ABORT', 'response expected');
  const answer = given || question.defaultAnswer;
  // A terminal has shown the answer as it was typed.
  if (question.isSecret) ui.message('\n');
  else if (ui.config.value('ui.promptecho') ?? !(ui.host.runShell ?? ui.host.terminalColumns)) echo(answer);
  return answer;
}

/** Each label marks its key with `&`, as in `&Yes`. Returns the key that was chosen. */
export async function choose(ui: Ui, message: ByteString, labels: string[], defaultKey: string): Promise<string> {
  const choices = labels.map((label) => ({
    key: label[label.indexOf('&') + 1]!.toLowerCase(),
    label: label.replace('&', ''),
  }));
  for (;;) {
    const answer = (await ask(ui, { message, choices, defaultAnswer: defaultKey })).toLowerCase();
    if (choices.some(({ key }) => key === answer)) return answer;
    ui.write('unrecognized response\n');
  }
}

export async function confirm(ui: Ui, message: ByteString, isDefault: boolean): Promise<boolean> {
  return (await choose(ui, message, ['&Yes', '&No'], isDefault ? 'y' : 'n')) === 'y';
}
