/** What the home page shows while a repository loads. */
import { html, nothing } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import type { Progress, Prompt } from '../../src/index';
import { formatSize } from '../viewer/format';
import { fieldsOf } from '../viewer/view';

export interface Loading {
  name: string;
  controller: AbortController;
  progress?: Progress;
}

/** What a clone asks of the user, such as a password. */
export interface Question extends Prompt {
  answer: (text: string) => void;
}

function describeProgress({ done, total, unit }: Progress): string {
  const amount = (count: number) => (unit === 'bytes' ? formatSize(count) : `${count.toLocaleString()} ${unit}`);
  return total ? `${amount(done)} of ${amount(total)}` : amount(done);
}

function renderQuestion(question: Question) {
  const submit = (event: SubmitEvent) => question.answer(fieldsOf(event).answer!);
  const field = html`<input name="answer" type=${question.isSecret ? 'password' : 'text'} autofocus />`;
  return html`<form class="actions" @submit=${submit}>
    <label>${question.message} ${keyed(question, field)}</label><button class="primary">Go on</button>
  </form>`;
}

export function renderLoading({ name, controller, progress }: Loading, question: Question | undefined) {
  const done = progress?.total ? progress.done : nothing;
  return html`
    <h2>Loading ${name}</h2>
    <progress aria-label="Loading" max=${progress?.total ?? 1} value=${done}></progress>
    <p role="status">${progress ? describeProgress(progress) : 'Starting…'}</p>
    ${question ? renderQuestion(question) : nothing}
    <button @click=${() => controller.abort()}>Cancel</button>
  `;
}
