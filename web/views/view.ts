import { type Task, TaskStatus } from '@lit/task';
import { html, LitElement, nothing, type TemplateResult } from 'lit';

/** The views share one style sheet, so they have no shadow roots of their own. */
export class View extends LitElement {
  protected override createRenderRoot(): HTMLElement {
    return this;
  }
}

export function failure(error: unknown): TemplateResult {
  const { message, hint } = error as { message?: string; hint?: string };
  return html`<div class="failure" role="alert">
    <strong>${message ?? String(error)}</strong>${hint ? html`<span>${hint}</span>` : nothing}
  </div>`;
}

export function whenReady<Result>(
  task: Task<readonly unknown[], Result>,
  render: (result: Result) => unknown,
): unknown {
  if (task.status === TaskStatus.ERROR) return failure(task.error);
  return task.status === TaskStatus.COMPLETE
    ? render(task.value!)
    : html`<p class="waiting" role="status">Reading…</p>`;
}
