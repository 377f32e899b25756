import { Task } from '@lit/task';
import { html } from 'lit';
import { damageNotice, View, whenReady } from './view';

export class ActivityView extends View {
  private readonly content = new Task(this, { args: () => [this.site], task: () => this.site.track(this.read()) });

  private async read(): Promise<unknown> {
    const [activity, { renderActivity }] = await Promise.all([this.site.repo.activity(), import('./activity-charts')]);
    return [damageNotice(activity), renderActivity(this.site, activity)];
  }

  override render() {
    return html`<h1>Activity</h1>
      ${whenReady(this.content, (content) => content)}`;
  }
}
