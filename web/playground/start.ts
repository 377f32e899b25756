/** Decides where a playground's files come from. All of the playground loads with this file, on first use. */
import { HgError } from '../../src/index';
import type { Copy } from '../elements-on-server';
import { lessonOrigin, loadLesson } from './lesson';
import type { Lesson } from './lesson-file';
import type { SharedLink } from './link';
import { Session } from './session';
import { sharedOrigin } from './share';
import { HOME } from './shell/paths';
import type { Origin } from './timeline';
import { definePlaygroundElements } from './views/elements';

const EMPTY: Origin = { edition: 'empty', prepare: () => Promise.resolve() };

function copyOrigin(copy: Copy): Origin {
  return {
    edition: 'copy',
    async prepare({ hg, state }) {
      const [root] = (await hg.load(await copy.source(), `${HOME}/${copy.name}`)).repositories;
      state.cwd = root!;
      if ((await hg.repo(root!).refs()).workingParents.length) return;
      const { exitCode, stderr } = await hg.run(['update'], { cwd: root });
      if (exitCode)
        throw new HgError('ABORT', `the copy cannot be checked out: ${stderr.replace(/^abort: /, '').trim()}`);
    },
  };
}

function ownOrigin(lesson: Lesson | undefined, copy: Copy | undefined): Origin {
  if (lesson) return lessonOrigin(lesson);
  return copy ? copyOrigin(copy) : EMPTY;
}

export async function startSession(
  key: string,
  given: { lesson?: string; copy?: Copy; link?: SharedLink },
): Promise<Session> {
  definePlaygroundElements();
  const lesson = given.lesson ? await loadLesson(given.lesson) : undefined;
  const shared = given.link && sharedOrigin(given.link);
  const origin = shared ?? ownOrigin(lesson, given.copy);
  const page = location.pathname.replace(/index\.html$/, '');
  return Session.open(`hgwasm-playground ${page} ${key}${shared ? ` ${shared.edition}` : ''}`, origin, lesson);
}
