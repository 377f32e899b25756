import { Task } from '@lit/task';
import { html, nothing } from 'lit';
import { renderMarkdown } from '../../viewer/markdown';
import { Plain, whenReady } from '../../viewer/view';
import { solvedRepositories } from '../lesson';
import type { Lesson } from '../lesson-file';
import { nameOf } from '../shell/paths';
import type { RepositoryState } from '../workspace';

function renderSolvedGraph(repository: RepositoryState) {
  return html`<figure class="wanted">
    <figcaption>One way for ${nameOf(repository.root)} to end</figcaption>
    <hgwasm-graph .repository=${repository}></hgwasm-graph>
  </figure>`;
}

export class LessonPanel extends Plain {
  static override properties = { lesson: {}, met: {}, hintCount: { state: true } };
  declare lesson: Lesson;
  declare met: boolean[];
  declare private hintCount: number | undefined;

  private readonly solved = new Task(this, {
    args: () => [this.lesson] as const,
    task: ([lesson]) => solvedRepositories(lesson),
  });

  private renderGoals() {
    const { lesson, met } = this;
    const isSolved = met.length > 0 && met.every(Boolean);
    const goal = ({ say }: Lesson['goals'][0], at: number) =>
      html`<li class=${met[at] ? 'met' : ''}>
        <i role="img" aria-label=${met[at] ? 'Done:' : 'To do:'}></i>${renderMarkdown(say)}
      </li>`;
    return html`<h3>Your goal</h3>
      <ul class="goals">
        ${lesson.goals.map(goal)}
      </ul>
      <div role="status">${isSolved ? html`<p class="solved">Solved. <slot name="solved"></slot></p>` : nothing}</div>`;
  }

  private renderHints() {
    const { lesson, hintCount = 0 } = this;
    const shown = lesson.hints.slice(0, hintCount).map((hint) => html`<div class="hint">${renderMarkdown(hint)}</div>`);
    const showNext = () => {
      this.hintCount = hintCount + 1;
    };
    const button = html`<button class="small" @click=${showNext}>Give me a hint</button>`;
    return html`<div aria-live="polite">${shown}</div>
      ${hintCount < lesson.hints.length ? button : nothing}`;
  }

  override render() {
    const { lesson } = this;
    return html`<h2>${lesson.title}</h2>
      ${renderMarkdown(lesson.story)} ${this.renderGoals()}
      ${whenReady(this.solved, (repositories) => repositories.map(renderSolvedGraph))} ${this.renderHints()}
      <details class="solution">
        <summary>Show a solution</summary>
        <pre>${lesson.solution.source}</pre>
      </details>`;
  }
}
