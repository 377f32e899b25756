/** A search that shows its results as they come, and the bar that steers it. */
import { html, nothing } from 'lit';
import { type FileSearchStep, HgError, type SearchStep, type UnreadableFile } from '../../src/index';
import { counted } from './format';
import { failure } from './view';

/** A search pauses after this many more results. */
const PLENTY = 200;

type Step<Item> = SearchStep<Item> & Pick<FileSearchStep, 'unreadable'>;

/** It starts out paused. A paused search goes on when more is needed, and a stopped one only when the reader says so. */
export class SteppedSearch<Item> {
  /** Why results may be missing. */
  damage: string | undefined;
  readonly unreadable: UnreadableFile[] = [];
  /** Why the last step failed. That stops the search, and going on repeats the step. */
  error: unknown;
  progress = 0;
  private readonly found: Item[] = [];
  private wanted = 0;
  private cursor: number | undefined;
  private hasEnded = false;
  private isStopped = false;
  private step: Promise<void> | undefined;

  constructor(
    private readonly ask: (cursor: number | undefined) => Promise<Step<Item>>,
    private readonly onChange: () => void,
  ) {}

  get state(): 'running' | 'paused' | 'stopped' | 'done' {
    if (this.hasEnded && this.found.length <= this.wanted) return 'done';
    if (this.isStopped) return 'stopped';
    return this.found.length < this.wanted ? 'running' : 'paused';
  }

  /** How many results to show. One step may find far more than a page can draw. */
  get count(): number {
    return Math.min(this.found.length, this.wanted);
  }

  get items(): Item[] {
    return this.found.slice(0, this.wanted);
  }

  at(index: number): Item | undefined {
    return index < this.wanted ? this.found[index] : undefined;
  }

  /** Waits for a result. Undefined if the search ends or stops before it. */
  async reach(index: number): Promise<Item | undefined> {
    if (index >= this.count) this.needMore();
    while (index >= this.count && this.step) await this.step;
    return this.at(index);
  }

  needMore(): void {
    if (this.state === 'paused') this.goOn();
  }

  goOn(): void {
    if (this.found.length >= this.wanted) this.wanted += PLENTY;
    this.isStopped = false;
    this.error = undefined;
    this.advance();
  }

  /** The step that is under way still adds its results. */
  stop(): void {
    this.isStopped = true;
    this.onChange();
  }

  private advance(): void {
    if (!this.step && this.state === 'running')
      this.step = this.takeStep().finally(() => {
        this.step = undefined;
        this.advance();
      });
    this.onChange();
  }

  private async takeStep(): Promise<void> {
    try {
      const { items, next, progress, error, unreadable = [] } = await this.ask(this.cursor);
      for (const item of items) this.found.push(item);
      this.unreadable.push(...unreadable);
      this.damage ??= error;
      this.progress = progress;
      this.cursor = next;
      this.hasEnded = next === undefined;
    } catch (error) {
      this.error = error;
      this.isStopped = true;
    }
  }
}

/** `noun` is what one result is. A search that ended with no result has no bar. */
export function renderSearchBar(search: SteppedSearch<unknown>, noun: string): unknown {
  const { state, count, progress, error } = search;
  // Going on cannot mend a search that was refused from the start.
  if (error instanceof HgError && error.code !== 'NETWORK' && !progress) return failure(error);
  const results = counted(count, noun);
  if (state === 'done')
    return count ? html`<div class="searching"><span role="status">${results}</span></div>` : nothing;
  const [status, label] = {
    running: [`${results} so far`, 'Stop'],
    paused: [`The first ${results}`, 'Find more'],
    stopped: [`Stopped at ${results}`, 'Go on'],
  }[state];
  const toggle = () => (state === 'running' ? search.stop() : search.goOn());
  return html`<div class="searching">
    <span role="status" aria-busy=${state === 'running'}>${status}</span>
    <progress aria-label="Searched so far" value=${progress}></progress>
    <button class="small" @click=${toggle}>${label}</button>
    ${error ? failure(error) : nothing}
  </div>`;
}
