/** Every keyword of the template language. One with an empty summary is left out of `hg help templates`. */
import type { Keyword } from '../scope';
import { CHANGESET_KEYWORDS } from './changeset';
import { ENVIRONMENT_KEYWORDS } from './environment';
import { FILE_KEYWORDS } from './files';
import { GRAPH_KEYWORDS } from './graph';
import { NAME_KEYWORDS } from './names';
import { OBSOLESCENCE_KEYWORDS } from './obsolescence';

export const templateKeywords = new Map<string, Keyword>(
  Object.entries({
    ...CHANGESET_KEYWORDS,
    ...ENVIRONMENT_KEYWORDS,
    ...FILE_KEYWORDS,
    ...GRAPH_KEYWORDS,
    ...NAME_KEYWORDS,
    ...OBSOLESCENCE_KEYWORDS,
  }),
);
