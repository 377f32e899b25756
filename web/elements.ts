/** The entry point of `hgwasm/elements`. Importing it defines the elements. */
import { define } from './define';
import { HgHistory } from './hg-history';
import { HgPlayground } from './hg-playground';
import { defineViewerElements } from './viewer/elements';

defineViewerElements();
define('hg-history', HgHistory);
define('hg-playground', HgPlayground);

export { HgHistory, HgPlayground };
