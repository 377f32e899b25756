import { Ui } from '../../../foundation/ui/ui';

export type Table = (readonly [term: string, meaning: string])[];

/** Text, or a table under a heading. */
export type Section = string | [heading: string, rows: Table];

export interface Topic {
  names: string[];
  title: string;
  sections(ui: Ui): Section[] | Promise<Section[]>;
  /** Whether `hg help TOPIC.WANTED` asks for a term, if not simply by its name. */
  isWanted?: (term: string, wanted: string) => boolean;
}
