import { Task } from '@lit/task';
import { html } from 'lit';
import { View } from './view';

/** SVG is left out: it can hold scripts, so it is shown as text. */
export const isImage = (path: string): boolean => /\.(png|jpe?g|gif|webp|avif|bmp|ico)$/i.test(path);

/** An image of the repository. */
export class RepositoryImage extends View {
  static override properties = { rev: {}, path: {}, alt: {} };
  declare rev: string;
  declare path: string;
  declare alt: string;
  private url = '';

  private readonly image = new Task(this, {
    args: () => [this.site, this.rev, this.path],
    task: async () => {
      const { bytes } = await this.site.repo.file({ rev: this.rev, path: this.path });
      URL.revokeObjectURL(this.url);
      // Given any image type, a browser detects the real format, and never shows the bytes as a page.
      this.url = URL.createObjectURL(new Blob([bytes], { type: 'image/png' }));
      return this.url;
    },
  });

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    URL.revokeObjectURL(this.url);
  }

  override render() {
    return this.image.render({ complete: (url) => html`<img src=${url} alt=${this.alt} />`, error: () => this.alt });
  }
}
