/** Changesets as a template or style shows them. */
import type { TemplateChoice } from '../../../languages/template/choice';
import { type Mapping, WITHOUT_INDEX } from '../../../languages/template/values';
import type { Repository } from '../../../repository/repository';
import type { ChangesetDisplay, ChangeWriter, DisplayOptions } from './display-parts';

/** A style's `header` is shown whenever its text changes, and its `footer` once, at the end. */
export function templateDisplay(
  { ui }: Repository,
  { templater, main, part }: TemplateChoice,
  options: DisplayOptions,
  changes?: ChangeWriter,
): ChangesetDisplay {
  const partShower = (partName: string) => {
    const name = part(partName);
    return (mapping?: Mapping) =>
      name === undefined ? '' : templater.show(name, { fields: WITHOUT_INDEX, ...mapping });
  };
  const showHeader = partShower('header');
  const showSeparator = partShower('separator');
  const showFooter = partShower('footer');
  let index = 0;
  let lastHeading = '';
  let footer = '';
  ui.write(partShower('docheader')());
  return {
    heading(context) {
      const heading = showHeader({ context, fields: { index } });
      if (heading === lastHeading) return '';
      lastHeading = heading;
      return heading;
    },
    write(context, graphwidth) {
      const mapping = { context, fields: { index, graphwidth, _showscopies: options.copies } };
      const separator = index ? showSeparator() : '';
      index++;
      ui.write(separator + templater.show(main, mapping));
      changes?.write(context, graphwidth);
      footer ||= showFooter(mapping);
    },
    end: () => ui.write(footer + partShower('docfooter')()),
  };
}
