/** The app's playground pages: the list of lessons, and each playground. */
import { html, nothing } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import type { Hg } from '../../src/index';
import { withLocalStorage } from '../failures';
import { BUILT_IN_LESSONS } from '../playground/catalog';
import { encode } from '../viewer/routes';
import { rootOf } from './library';

/** Goes before a lesson's name in its `localStorage` key. */
const SOLVED = 'hgwasm-solved ';
const PURPOSE = 'the list of solved lessons';

/** A key is `sandbox`, a lesson's name, or `copy/` and a repository's name. */
export const playgroundAddress = (key: string) => `#/playground/${encode(key)}`;

const isSolved = (lesson: string) => !!withLocalStorage(PURPOSE, (storage) => storage.getItem(SOLVED + lesson));

const markSolved = (lesson: string) => withLocalStorage(PURPOSE, (storage) => storage.setItem(SOLVED + lesson, 'yes'));

function renderLessonItem([name, title]: [string, string]) {
  const badge = isSolved(name) ? html`<span class="badge added">solved</span>` : nothing;
  return html`<li><a href=${playgroundAddress(name)}>${title}</a>${badge}</li>`;
}

export function renderLessonList() {
  return html`<div class="home">
    <a href="#/" aria-label="hgwasm"><img src="./icon.svg" alt="" width="56" height="56" /></a>
    <h1>Learn Mercurial with the real thing</h1>
    <p class="lead">
      Whatever you type works, and what you make opens in <code>hg</code>. Your work stays in this browser.
    </p>
    <a class="button primary" href=${playgroundAddress('sandbox')}>Open an empty playground</a>
    <h2>Lessons</h2>
    <ol class="lessons">
      ${Array.from(BUILT_IN_LESSONS, renderLessonItem)}
    </ol>
  </div>`;
}

function renderTitle(key: string, copied: string | undefined) {
  if (copied) return `A copy of ${copied}`;
  const position = [...BUILT_IN_LESSONS.keys()].indexOf(key);
  return position < 0 ? 'Playground' : `Lesson ${position + 1} of ${BUILT_IN_LESSONS.size}`;
}

function renderNextLink(lesson: string) {
  const names = [...BUILT_IN_LESSONS.keys()];
  const next = names[names.indexOf(lesson) + 1];
  if (!next) return nothing;
  return html`<a slot="solved" href=${playgroundAddress(next)}>Next: ${BUILT_IN_LESSONS.get(next)}</a>`;
}

export function renderPlayground(hg: Hg, key: string) {
  const copied = /^copy\/(.+)/s.exec(key)?.[1];
  const copy = copied && { name: copied.split('/').at(-1), source: () => hg.save(rootOf(copied)) };
  const isLesson = BUILT_IN_LESSONS.has(key);
  const icon = html`<img src="./icon.svg" alt="" width="24" height="24" />`;
  const playground = html`<hg-playground
    name=${key}
    lesson=${isLesson ? key : nothing}
    .copy=${copy}
    @hg-ready=${(event: Event) => (event.target as HTMLElement).focus()}
    @hg-solved=${() => markSolved(key)}
  >
    <a class="brand" href="#/playground">${icon}<span>Lessons</span></a>
    <h1>${renderTitle(key, copied)}</h1>
    ${isLesson ? renderNextLink(key) : nothing}
  </hg-playground>`;
  return keyed(key, playground);
}
