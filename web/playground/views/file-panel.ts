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
import './editor';

/** What the frame asks of the page around it. Failures show there. */
export interface Frame {
  session: Session;
  act: (work: Promise<unknown>) => void;
  redraw: () => void;
  close: () => void;
}

export function renderRequest(request: Request) {
  const isPlan = /histedit/.test(request.name) && /^[a-z]+ [\da-f]{12}/.test(request.text);
  const title = isPlan ? 'Plan' : /\.(diff|patch)$/.test(request.name) ? 'Patch' : 'Commit message';
  const [done, cancel] = [() => request.finish(request.text), () => request.finish()];
  return html`<header>
      <h2>${title}</h2>
      <button class="small primary" title="Ctrl-Enter" @click=${done}>Save and continue</button>
      <button class="small" title="Escape" @click=${cancel}>Cancel</button>
    </header>
    ${keyed(request, html`<hgwasm-editor class="main" .name=${request.name} .label=${title} .text=${live(request.text)} @edit=${(event: CustomEvent<string>) => (request.text = event.detail)} @save=${done} @done=${done} @dismiss=${cancel}></hgwasm-editor>`)}`;
}

/** The buttons type their commands, so that a learner sees what they do. */
function renderConflict(
  { session, act }: Frame,
  { path }: OpenFile,
  root: string,
  { local, other, base, labels, error }: Conflict,
) {
  const target = `${isWithin(root, session.cwd) ? '' : `-R ${quoteWord(root)} `}${quoteWord(shortest(session.cwd, path))}`;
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
    return html`<div class="version">
      <header>
        <h3>${title}</h3>
        ${action}
      </header>
      ${text === undefined ? html`<p class="remark">${bytes ? 'This version is not text.' : absence}</p>` : keyed(path + text, editor)}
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
  // With the focus, it would leave the editor, which saves.
  const keepFocus = (event: Event) => event.preventDefault();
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
      ${file.isUnsaved ? html`<button class="small" @mousedown=${keepFocus} @click=${discard}>Discard</button>` : nothing}
      <button class="small" title="Ctrl-Enter" @click=${close}>Close</button>
    </header>
    ${conflict ? renderConflict(frame, file, ...conflict) : nothing}
    ${file.obstacle ? html`<p class="remark">${file.obstacle}</p>` : keyed(file, editor)}`;
}
