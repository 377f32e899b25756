/** The editor's frame: for a file, for a conflict with its three versions, or for a text that a command waits for. */
import { html, nothing } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import { live } from 'lit/directives/live.js';
import type { Conflict } from '../../../src/index';
import { editableText, type OpenFile } from '../open-file';
import type { Request, Session } from '../session';
import { abbreviate, isWithin, shortest } from '../shell/paths';
import { quoteWord } from '../shell/syntax';
import { repositoryAround } from '../workspace';

/** What the panel needs from the workbench. `act` shows the failure of the work that it is given. */
export interface Frame {
  session: Session;
  act: (work: Promise<unknown>) => void;
  redraw: () => void;
  close: () => void;
}

function titleOf({ name, text }: Request): string {
  if (/histedit/.test(name) && /^[a-z]+ [\da-f]{12}/.test(text)) return 'Plan';
  return /\.(diff|patch)$/.test(name) ? 'Patch' : 'Commit message';
}

export function renderRequest(request: Request) {
  const title = titleOf(request);
  const done = () => request.finish(request.text);
  const cancel = () => request.finish();
  const edit = ({ detail }: CustomEvent<string>) => {
    request.text = detail;
  };
  const editor = html`<hgwasm-editor
    class="main"
    .name=${request.name}
    .label=${title}
    .text=${live(request.text)}
    @edit=${edit}
    @save=${done}
    @done=${done}
    @dismiss=${cancel}
  ></hgwasm-editor>`;
  return html`<header>
      <h2>${title}</h2>
      <button class="small primary" title="Ctrl-Enter" @click=${done}>Save and continue</button>
      <button class="small" title="Escape" @click=${cancel}>Cancel</button>
    </header>
    ${keyed(request, editor)}`;
}

/** The buttons run their commands in the terminal, so that a learner sees what they do. */
function renderConflict(
  { session, act }: Frame,
  { path }: OpenFile,
  root: string,
  { local, other, base, labels, error }: Conflict,
) {
  const repositoryOption = isWithin(root, session.cwd) ? '' : `-R ${quoteWord(root)} `;
  const target = repositoryOption + quoteWord(shortest(session.cwd, path));
  const button = (label: string, option: string) =>
    html`<button class="small" @click=${() => act(session.exec(`hg resolve ${option} ${target}`))}>${label}</button>`;
  const absence = error ? `This version may be lost: ${error}` : 'This side has no such file.';
  const version = (title: string, bytes: Uint8Array | undefined, action: unknown = nothing) => {
    const text = bytes && editableText(bytes);
    const editor = html`<hgwasm-editor
      .name=${path}
      .label=${title}
      .text=${text!}
      .base=${(base && editableText(base)) ?? ''}
    ></hgwasm-editor>`;
    const remark = html`<p class="remark">${bytes ? 'This version is not text.' : absence}</p>`;
    return html`<div class="version">
      <header>
        <h3>${title}</h3>
        ${action}
      </header>
      ${text === undefined ? remark : keyed(path + text, editor)}
    </div>`;
  };
  return html`<div class="versions">
      ${version(`Local: ${labels.local}`, local, button('Take local', '--tool :local'))} ${version('Base', base)}
      ${version(`Other: ${labels.other}`, other, button('Take other', '--tool :other'))}
    </div>
    <header>
      <h3>Result</h3>
      ${button('Mark resolved', '--mark')}
    </header>`;
}

export function conflictIn({ timeline, file }: Session): [root: string, Conflict] | undefined {
  const repository = file && repositoryAround(timeline.workspace, file.path);
  const conflict = repository?.conflicts.find(
    ({ path, isResolved }) => !isResolved && `${repository.root}/${path}` === file!.path,
  );
  return conflict && [repository!.root, conflict];
}

export function renderFile(frame: Frame, file: OpenFile) {
  const { session, act, redraw, close } = frame;
  const conflict = conflictIn(session);
  const save = () => file.isChanged && act(session.perform(() => undefined));
  const edit = ({ detail }: CustomEvent<string>) => {
    file.text = detail;
    redraw();
  };
  const discard = () => {
    file.discard();
    act(session.perform(() => undefined));
  };
  // The Discard button must not take the focus, as the editor saves when it loses it.
  const keepFocus = (event: Event) => event.preventDefault();
  const discardButton = html`<button class="small" @mousedown=${keepFocus} @click=${discard}>Discard</button>`;
  const editor = html`<hgwasm-editor
    class="main"
    .name=${file.path}
    .label=${abbreviate(file.path)}
    .text=${file.text}
    @edit=${edit}
    @save=${save}
    @focusout=${save}
    @done=${close}
    @dismiss=${() => session.terminal.focus()}
  ></hgwasm-editor>`;
  return html`<header>
      <h2>${abbreviate(file.path)}</h2>
      ${file.isChanged ? html`<button class="small primary" title="Ctrl-S" @click=${save}>Save</button>` : nothing}
      ${file.isUnsaved ? discardButton : nothing}
      <button class="small" title="Ctrl-Enter" @click=${close}>Close</button>
    </header>
    ${conflict ? renderConflict(frame, file, ...conflict) : nothing}
    ${file.obstacle ? html`<p class="remark">${file.obstacle}</p>` : keyed(file, editor)}`;
}
