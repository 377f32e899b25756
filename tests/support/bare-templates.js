// Renders templates from the source, without a repository, for the unit tests.
import { Config } from '../../src/foundation/config/config';
import { Output } from '../../src/foundation/ui/output';
import { Ui } from '../../src/foundation/ui/ui';
import { Templater } from '../../src/languages/template/templater';

export function bareUi() {
  const host = { env: {}, cwd: '/', write() {}, now: () => 0 };
  return new Ui(host, new Output(host), new Config());
}

export function render(template, { fields, aliases = [] } = {}) {
  return new Templater(bareUi(), undefined, { templates: new Map([['', template]]), aliases }).show('', { fields });
}
