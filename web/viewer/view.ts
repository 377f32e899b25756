/** The base classes of the views, and the notices that they share. */
import { type Task, TaskStatus } from '@lit/task';
import { html, LitElement, nothing, type PropertyDeclarations, type TemplateResult } from 'lit';
import { type Damage, type Hg } from '../../src/index';
import { shortHash } from './format';
import type { Route } from './routes';
import type { Site } from './site';

/** The views share their viewer's style sheet, so they have no shadow roots of their own. */
export class Plain extends LitElement {
  protected override createRenderRoot(): HTMLElement {
    return this;
  }
}

export class View extends Plain {
  static override properties: PropertyDeclarations = { site: {}, route: {} };
  declare site: Site;
  declare route: Route;

  protected link(route: Route, content: unknown, kind = ''): TemplateResult {
    return html`<a class=${kind || nothing} href=${this.site.href(route)}>${content}</a>`;
  }

  protected tab(route: Route, label: string, isCurrent = route.view === this.route.view): TemplateResult {
    return html`<a href=${this.site.href(route)} aria-current=${isCurrent ? 'page' : nothing}>${label}</a>`;
  }

  protected hashLink({ rev, node }: { rev: number; node: string }): TemplateResult {
    return this.link({ view: 'changeset', rev: node }, html`<code>${rev}:${shortHash(node)}</code>`);
  }

  protected archiveButtons(rev: string): TemplateResult[] {
    const name = `${this.site.name.replace(/[^\w.-]+/g, '-')}-${shortHash(rev)}`;
    const types = { zip: 'zip', tgz: 'tar.gz', tbz2: 'tar.bz2' };
    return Object.entries(types).map(([type, ending]) =>
      this.action(ending, () =>
        this.site.download(['archive', '-r', rev, '-t', type, '-p', name, '-'], `${name}.${ending}`),
      ),
    );
  }

  /** If the work fails, a `trouble` event makes the viewer show the error. */
  protected attempt(work: Promise<unknown>): Promise<unknown> {
    return work.catch((detail: unknown) => this.dispatchEvent(new CustomEvent('trouble', { detail, bubbles: true })));
  }

  /** A button that is disabled while its work runs. The viewer shows a failure. */
  protected action(label: string, work: () => Promise<unknown>, description?: string): TemplateResult {
    const run = async ({ currentTarget }: Event) => {
      const button = currentTarget as HTMLButtonElement;
      button.disabled = true;
      await this.attempt(work());
      button.disabled = false;
    };
    return html`<button
      class="small"
      title=${description ?? nothing}
      aria-label=${description ?? nothing}
      @click=${run}
    >
      ${label}
    </button>`;
  }
}

const NEXT_STEPS: Record<string, string> = {
  CORRUPT: 'This part of the repository is damaged. Other parts may still be readable.',
  NO_SUCH_FILE: 'It may have another name in this changeset. Press t to find a file.',
  UNKNOWN_REVISION: 'Check the name, or choose a changeset from the history.',
  NO_REPOSITORY: 'Check the address.',
  ENOENT: 'Check the address.',
  PARSE: 'Correct it, and try again.',
  INPUT: 'Correct it, and try again.',
};

export function failure(error: unknown): TemplateResult {
  const { message, hint, code = '' } = error as { message?: string; hint?: string; code?: string };
  const next = hint ?? NEXT_STEPS[code] ?? 'Go back, or reload the page to try again.';
  // The hint of a parse error repeats the expression, with a caret below the mistake.
  const hasCaret = next.includes('^ here');
  const advice = html`<span class=${hasCaret ? 'pointer' : nothing}>${hasCaret ? ` ${next}` : next}</span>`;
  return html`<div class="failure" role="alert"><strong>${message ?? String(error)}</strong>${advice}</div>`;
}

/** Warns that a query's result is partial, as the repository is damaged. */
export function damageNotice({ error }: Damage): unknown {
  return error ? failure({ message: error, hint: 'The repository is damaged. What could be read is shown.' }) : nothing;
}

export function storageWarning({ isPersistent }: Hg): unknown {
  const hint = 'Your work lasts only until this tab closes. Download it to keep it.';
  return isPersistent ? nothing : failure({ message: 'This browser does not let the page store anything', hint });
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

/** Stops the form's submission, and returns its values. */
export function fieldsOf(event: SubmitEvent): Record<string, string> {
  event.preventDefault();
  return Object.fromEntries(new FormData(event.target as HTMLFormElement)) as Record<string, string>;
}
