// Counts the engine's statements that have run, from V8's counts of blocks.
import fs from 'node:fs';
import { Session } from 'node:inspector/promises';
import { pathToFileURL } from 'node:url';
import { parseAst } from 'vite';

const NOT_RUN_AS_SUCH = new Set(['BlockStatement', 'EmptyStatement']);
const isStatement = ({ type = '' }) =>
  type === 'VariableDeclaration' || (type.endsWith('Statement') && !NOT_RUN_AS_SUCH.has(type));

/** As in other tools for coverage, the expression that is an arrow function's body counts too. */
function* statementStarts(node) {
  if (isStatement(node)) yield node.start;
  if (node.type === 'ArrowFunctionExpression' && node.expression) yield node.body.start;
  for (const child of Object.values(node)) if (child && typeof child === 'object') yield* statementStarts(child);
}

/** The innermost range that holds a place has its count. */
function hasRun(functions, at) {
  const ranges = functions
    .flatMap((one) => one.ranges)
    .filter(({ startOffset, endOffset }) => startOffset <= at && at < endOffset);
  return (
    ranges.toSorted((one, other) => one.startOffset - other.startOffset || other.endOffset - one.endOffset).at(-1)
      ?.count > 0
  );
}

export class StatementCounter {
  #session = new Session();

  /** Call before the engine loads. */
  async start() {
    this.#session.connect();
    await this.#session.post('Profiler.enable');
    await this.#session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true });
  }

  /** Resolves to `{ name, total, missed }` for each module built from src/. `missed` has offsets and lines of code. */
  async count(engineFolder) {
    const { result } = await this.#session.post('Profiler.takePreciseCoverage');
    const functionsByUrl = new Map(result.map(({ url, functions }) => [url, functions]));
    const names = fs.readdirSync(`${engineFolder}/src`, { recursive: true, encoding: 'utf8' });
    return names
      .filter((name) => name.endsWith('.mjs'))
      .map((name) => {
        const file = `${engineFolder}/src/${name}`;
        const code = fs.readFileSync(file, 'utf8');
        const functions = functionsByUrl.get(pathToFileURL(file).href) ?? [];
        const starts = [...statementStarts(parseAst(code))];
        const missed = starts
          .filter((at) => !hasRun(functions, at))
          .map((at) => `${at}: ${code.slice(at, code.indexOf('\n', at))}`);
        return { name: name.replace(/\.mjs$/, '.ts'), total: starts.length, missed };
      });
  }
}
