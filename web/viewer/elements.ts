import { define } from '../define';
import { ActivityView } from './activity';
import { AnnotateView } from './annotate';
import { ChangesetView } from './changeset';
import { CompareView } from './compare';
import { DiffView } from './diff';
import { FileDiffView } from './file-diff';
import { FileHistoryView } from './file-history';
import { FileView } from './file';
import { Finder } from './finder';
import { GrepView } from './grep';
import { HistoryList } from './history-list';
import { RepositoryImage } from './image';
import { Readme } from './readme';
import { RefsView } from './refs';
import { Rows } from './rows';
import { SearchBox } from './search-box';
import { SidesView } from './sides';
import { SummaryView } from './summary';
import { TreeView } from './tree';
import { Viewer } from './viewer';

/** Defines `hgwasm-viewer` and the elements that it draws. The entry points call this. */
export function defineViewerElements(): void {
  define('hgwasm-activity', ActivityView);
  define('hgwasm-annotate', AnnotateView);
  define('hgwasm-changeset', ChangesetView);
  define('hgwasm-compare', CompareView);
  define('hgwasm-diff', DiffView);
  define('hgwasm-file-diff', FileDiffView);
  define('hgwasm-file-history', FileHistoryView);
  define('hgwasm-file', FileView);
  define('hgwasm-finder', Finder);
  define('hgwasm-grep', GrepView);
  define('hgwasm-history-list', HistoryList);
  define('hgwasm-image', RepositoryImage);
  define('hgwasm-readme', Readme);
  define('hgwasm-refs', RefsView);
  define('hgwasm-rows', Rows);
  define('hgwasm-search-box', SearchBox);
  define('hgwasm-sides', SidesView);
  define('hgwasm-summary', SummaryView);
  define('hgwasm-tree', TreeView);
  define('hgwasm-viewer', Viewer);
}
