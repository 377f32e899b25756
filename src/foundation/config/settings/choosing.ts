/** The settings for the commands that ask about each change. */
import { boolean, string } from './definition';

export const CHOOSING_SETTINGS = {
  'commands.commit.interactive.ignoreblanklines': boolean(false, 'In commit -i, pass over changes of blank lines.'),
  'commands.commit.interactive.ignorews': boolean(false, 'In commit -i, pass over changes of white space.'),
  'commands.commit.interactive.ignorewsamount': boolean(
    false,
    'In commit -i, pass over changes in the amount of white space.',
  ),
  'commands.commit.interactive.ignorewseol': boolean(
    false,
    'In commit -i, pass over white space at the ends of lines.',
  ),
  'commands.commit.interactive.unified': string('', 'In commit -i, the lines of context around a change, if not 3.'),
  'commands.revert.interactive.ignoreblanklines': boolean(false, 'In revert -i, pass over changes of blank lines.'),
  'commands.revert.interactive.ignorews': boolean(false, 'In revert -i, pass over changes of white space.'),
  'commands.revert.interactive.ignorewsamount': boolean(
    false,
    'In revert -i, pass over changes in the amount of white space.',
  ),
  'commands.revert.interactive.ignorewseol': boolean(
    false,
    'In revert -i, pass over white space at the ends of lines.',
  ),
  'commands.revert.interactive.showfunc': boolean(false, 'In revert -i, name the function that each change is in.'),
  'commands.revert.interactive.unified': string('', 'In revert -i, the lines of context around a change, if not 3.'),
  'experimental.revert.interactive.select-to-keep': boolean(
    false,
    'Let revert -i ask which changes to keep, and not which to discard.',
  ),
};
