import type { ByteString } from '../../../foundation/base/types';
import { ask } from '../../../foundation/ui/prompt';
import type { Ui } from '../../../foundation/ui/ui';

export function askForText(ui: Ui, message: ByteString, defaultAnswer: ByteString = ''): Promise<ByteString> {
  return ask(ui, { message, choices: [], defaultAnswer });
}

/** Asks for the value of a header field, and shows the default if there is one. */
export function askForField(ui: Ui, name: string, defaultAnswer: ByteString = ''): Promise<ByteString> {
  return askForText(ui, `${name}${defaultAnswer && ` [${defaultAnswer}]`}:`, defaultAnswer);
}
