/** Fetching a lesson, setting it up, and checking its goals. */
import { createHg, type Hg, HgError } from '../../src/index';
import { BUILT_IN_LESSONS } from './catalog';
import { type Goal, type Lesson, mistake, parseLesson, type Script, scriptMistake } from './lesson-file';
import { nameOf, resolve } from './shell/paths';
import { toBytes } from './shell/program';
import { Shell } from './shell/shell';
import { type Origin, prepareShell } from './timeline';
import { fingerprint, readWorkspace, type RepositoryState } from './workspace';

const FILES = import.meta.glob<string>('./lessons/*.yaml', { query: '?raw', import: 'default', eager: true });

/** `source` is a built-in lesson's name, or a file's URL. */
export async function loadLesson(source: string): Promise<Lesson> {
  if (BUILT_IN_LESSONS.has(source)) return parseLesson(toBytes(FILES[`./lessons/${source}.yaml`]!), source);
  const url = new URL(source, document.baseURI);
  const fail = (why: string) =>
    new HgError('NETWORK', `the lesson ${source} cannot be loaded: ${why}`, "check the lesson's name or address");
  const response = await fetch(url).catch((error: Error) => Promise.reject(fail(error.message)));
  if (!response.ok) throw fail(`the server answered ${response.status}`);
  return parseLesson(new Uint8Array(await response.arrayBuffer()), nameOf(url.pathname));
}

const runScript = (shell: Shell, lesson: Lesson, script: Script) =>
  shell
    .runStrictly(script.source)
    .catch((error: unknown) => Promise.reject(scriptMistake(lesson.name, script, error) as Error));

/** The setup starts in the lesson's folder, as the learner does. */
export function lessonOrigin(lesson: Lesson): Origin {
  return {
    edition: fingerprint(lesson.folder + lesson.setup.source),
    async prepare(shell) {
      await shell.hg.fs.mkdir(lesson.folder);
      const setupShell = new Shell(shell.hg, { ...structuredClone(shell.state), cwd: lesson.folder });
      await runScript(setupShell, lesson, lesson.setup);
      shell.state.cwd = lesson.folder;
    },
  };
}

async function revisionsMatch(hg: Hg, { root, revs, count }: Goal): Promise<boolean> {
  if (revs === undefined) return true;
  const { total } = await hg.repo(root).log({ revs, limit: 0 });
  return count === undefined ? total > 0 : total === count;
}

async function statusMatches(hg: Hg, { root, file, status, clean }: Goal): Promise<boolean> {
  if (!clean && !status) return true;
  const repo = hg.repo(root);
  const { items } = await repo.status({ clean: true, ignored: true });
  if (clean && items.some((entry) => !/clean|unknown|ignored/.test(entry.status))) return false;
  if (clean && (await repo.refs()).workingParents.length > 1) return false;
  return !status || items.find(({ path }) => path === file)?.status === status;
}

async function contentMatches(hg: Hg, { root, file, rev, contains, lacks, status }: Goal): Promise<boolean> {
  // A goal about a status alone may name a file that is gone.
  if (file === undefined || (status && !contains.length && !lacks.length)) return true;
  const repo = hg.repo(root);
  const text =
    rev === undefined ? await hg.fs.readText(resolve(root, file)) : ((await repo.file({ rev, path: file })).text ?? '');
  return contains.every((part) => text.includes(part)) && !lacks.some((part) => text.includes(part));
}

async function holds(hg: Hg, goal: Goal): Promise<boolean> {
  return (await revisionsMatch(hg, goal)) && (await statusMatches(hg, goal)) && contentMatches(hg, goal);
}

/** Errors with these codes say nothing about the learner's work, so they are reported. */
const ENGINE_FAILURES = ['STORAGE', 'NETWORK', 'CLOSED', 'INTERNAL'];

/** A goal about something that does not exist yet is simply not met. */
export function checkGoals(hg: Hg, { name, goals }: Lesson): Promise<boolean[]> {
  const check = (goal: Goal) =>
    holds(hg, goal).catch((error: HgError) => {
      if (error.code === 'PARSE') throw mistake(name, goal.line, error.message);
      if (ENGINE_FAILURES.includes(error.code)) throw error;
      return false;
    });
  return Promise.all(goals.map(check));
}

/** The repositories as the solution leaves them, from a trial in memory. */
export async function solvedRepositories(lesson: Lesson): Promise<RepositoryState[]> {
  const hg = await createHg({ database: null });
  try {
    const shell = new Shell(hg);
    await prepareShell(shell, lessonOrigin(lesson));
    await runScript(shell, lesson, lesson.solution);
    const missed = lesson.goals[(await checkGoals(hg, lesson)).indexOf(false)];
    if (missed) throw mistake(lesson.name, missed.line, 'the solution does not reach this goal');
    return (await readWorkspace(hg)).repositories.filter(({ root }) => lesson.goals.some((goal) => goal.root === root));
  } finally {
    await hg.close();
  }
}
