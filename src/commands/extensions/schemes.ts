/** `[schemes]` gives `name://path` a meaning. `{1}` and so on take the path's first parts. */
import { HgError } from '../../foundation/base/errors';
import type { ByteString } from '../../foundation/base/types';
import type { Ui } from '../../foundation/ui/ui';
import { defineCommand } from '../framework/command';
import type { Behaviour } from '../framework/extension';
import { extensionSetting } from './settings';

function expand({ config }: Ui, location: ByteString): ByteString {
  const [, scheme = '', path = ''] = /^([\w+-]+):\/\/(.*)/s.exec(location) ?? [];
  const template = extensionSetting(config, 'schemes.*', scheme);
  if (!template) return location;
  const parts = path.split('/');
  const used = Math.max(0, ...Array.from(template.matchAll(/\{(\d+)\}/g), ([, number]) => Number(number)));
  if (parts.length < used) throw new HgError('INPUT', `${location} has too few parts for the scheme ${scheme}`);
  return (
    template.replace(/\{(\d+)\}/g, (_, number: string) => parts[Number(number) - 1]!) + parts.slice(used).join('/')
  );
}

export default { rewriteLocation: expand } satisfies Behaviour;

export const debugexpandscheme = defineCommand({
  usage: 'URL',
  summary: 'show what an address stands for',
  help: 'Uses the [schemes] section.',
  repository: 'none',
  argumentCount: [1, 1],
  options: {},
  run: ({ ui, args }) => ui.write(`${expand(ui, args[0]!)}\n`),
});
