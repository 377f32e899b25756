import { byKey } from '../../../foundation/base/collections';
import { compare } from '../../../foundation/base/strings';
import { hidePassword } from '../../../foundation/config/paths';
import { openFormatter } from '../../../languages/template/formatter';
import { pathTable } from '../../../foundation/ui/path-table';
import { defineCommand } from '../../framework/command';
import { templateOption } from '../../framework/common-options';

export default defineCommand({
  usage: '[NAME]',
  summary: 'show the locations in [paths]',
  help: 'With a name, shows just that location, or exits with 1. Passwords are hidden.',
  repository: 'optional',
  argumentCount: [0, 1],
  options: templateOption,
  async run({ ui, args: [wanted], options }) {
    const paths = pathTable(ui).filter(({ name }) => !wanted || name === wanted);
    const formatter = await openFormatter(ui, undefined, 'paths', options.template);
    for (const { name, location, options: extras } of paths.sort((left, right) => compare(left.name, right.name))) {
      formatter.item({ fields: { name, url: location, ...Object.fromEntries(extras) } }, () => {
        if (ui.isQuiet) return wanted ? '' : `${name}\n`;
        if (wanted) return `${hidePassword(location)}\n`;
        return [
          `${name} = ${hidePassword(location)}\n`,
          ...[...extras].sort(byKey).map(([option, value]) => `${name}:${option} = ${value}\n`),
        ].join('');
      });
    }
    formatter.end();
    if (!wanted || paths.length) return 0;
    if (!ui.isQuiet) ui.warn('not found!\n');
    return 1;
  },
});
