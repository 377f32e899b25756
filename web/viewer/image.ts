import { Task } from '@lit/task';
import { html } from 'lit';
import { define, View } from './view';

/** SVG is missing, as it is text, and stays that. */
export const isImage = (path: string): boolean => /\.(png|jpe?g|gif|webp|avif|bmp|ico)$/i.test(path);

/** An image of the repository. */
class RepositoryImage extends View {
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
      // With this type a browser finds the real one of an image, and never takes it for a page.
      return (this.url = URL.createObjectURL(new Blob([bytes], { type: 'image/png' })));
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

define('hgwasm-image', RepositoryImage);
