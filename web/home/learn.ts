/** The app's playground pages: the list of lessons, and each playground. */
import { html, nothing } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import type { Hg } from '../../src/index';
import '../hg-playground';
import { withLocalStorage } from '../failures';
import { BUILT_IN_LESSONS } from '../playground/catalog';
import { encode } from '../viewer/routes';
import { rootOf } from './library';

const SOLVED = 'hgwasm-solved ';

/** A key is `sandbox`, a lesson's name, or `copy/` and a repository's name. */
export const playgroundAddress = (key: string) => `#/playground/${encode(key)}`;

function isSolved(lesson: string, hasJustBeen = false): boolean {
  return !!withLocalStorage('the list of solved lessons', (storage) => {
    if (hasJustBeen) storage.setItem(SOLVED + lesson, 'yes');
    return storage.getItem(SOLVED + lesson);
  });
}

export function renderLessonList() {
  const item = ([name, title]: [string, string]) =>
    html`<li>
      <a href=${playgroundAddress(name)}>${title}</a
      >${isSolved(name) ? html`<span class="badge added">solved</span>` : nothing}
    </li>`;
  return html`<div class="home">
    <a href="#/" aria-label="hgwasm"><img src="./icon.svg" alt="" width="56" height="56" /></a>
    <h1>Learn Mercurial with the real thing</h1>
    <p class="lead">
      Whatever you type works, and what you make opens in <code>hg</code>. Your work stays in this browser.
    </p>
    <a class="button primary" href=${playgroundAddress('sandbox')}>Open an empty playground</a>
    <h2>Lessons</h2>
    <ol class="lessons">
      ${Array.from(BUILT_IN_LESSONS, item)}
    </ol>
  </div>`;
}

export function renderPlayground(hg: Hg, key: string) {
  const copied = /^copy\/(.+)/s.exec(key)?.[1];
  const names = [...BUILT_IN_LESSONS.keys()];
  const lesson = names.find((name) => name === key);
  const next = lesson && names[names.indexOf(lesson) + 1];
  const copy = copied && { name: copied.split('/').at(-1), source: () => hg.save(rootOf(copied)) };
  return keyed(
    key,
    html`<hg-playground
      name=${key}
      lesson=${lesson ?? nothing}
      .copy=${copy}
      @hg-ready=${(event: Event) => (event.target as HTMLElement).focus()}
      @hg-solved=${() => isSolved(key, true)}
    >
      <a class="brand" href="#/playground"
        ><img src="./icon.svg" alt="" width="24" height="24" /><span>Lessons</span></a
      >
      <h1>
        ${copied ? `A copy of ${copied}` : lesson ? `Lesson ${names.indexOf(lesson) + 1} of ${names.length}` : 'Playground'}
      </h1>
      ${next ? html`<a slot="solved" href=${playgroundAddress(next)}>Next: ${BUILT_IN_LESSONS.get(next)}</a>` : nothing}
    </hg-playground>`,
  );
}
