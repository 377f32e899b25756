// A program against the released types. It is compiled, never run.
import { createHg, HgError, type HgExtension, type RunResult } from 'hgwasm';
import 'hgwasm/elements';

const hg = await createHg({ database: null, hooks: { precommit: ({ args }) => args.parent1 !== '' } });
const { repositories } = await hg.load(new Blob(), '/r', {
  signal: AbortSignal.timeout(1),
  onProgress: ({ done }) => done.toFixed(),
});
const result: RunResult = await hg.run(['log'], {
  cwd: repositories[0],
  onPrompt: ({ defaultAnswer }) => defaultAnswer,
});
const { items } = await hg.repo('/r').log({ revs: result.stdout, offset: 0, limit: 1 });
await hg.fs
  .writeFile('/r/a', items.map(({ node }) => node).join())
  .catch((error) => error instanceof HgError && error.code);
await document
  .createElement('hg-playground')
  .exec('ls')
  .then(({ output }) => output.trim());
document.createElement('hg-history').src = URL.createObjectURL(await hg.save('/r'));
// @ts-expect-error The arguments are a list.
await hg.run('log');

export default {
  templateKeywords: { size: { summary: '', value: ({ description }) => description.length } },
} satisfies HgExtension;
