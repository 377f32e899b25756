import { define } from '../../define';
import { Editor } from './editor';
import { FileTree } from './file-tree';
import { GraphView } from './graph';
import { Inside } from './inside';
import { LessonPanel } from './lesson-panel';
import { Workbench } from './workbench';

/** Defines `hgwasm-workbench` and the elements that it draws. A playground calls this when it starts. */
export function definePlaygroundElements(): void {
  define('hgwasm-editor', Editor);
  define('hgwasm-file-tree', FileTree);
  define('hgwasm-graph', GraphView);
  define('hgwasm-inside', Inside);
  define('hgwasm-lesson-panel', LessonPanel);
  define('hgwasm-workbench', Workbench);
}
