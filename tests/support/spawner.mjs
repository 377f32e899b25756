// Starts programs from a small helper process. Forking Vitest's large process takes longer than most programs run.
import { fork, spawn } from 'node:child_process';

function runHere(program, args, { stdin, ...options }) {
  const child = spawn(program, args, options);
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'])
    child[stream].on('data', (chunk) => {
      output[stream] += chunk.toString('latin1');
    });
  child.stdin.on('error', () => {}).end(stdin);
  return new Promise((resolve, reject) =>
    child.on('error', reject).on('close', (exitCode) => resolve({ exitCode, ...output })),
  );
}

const waiting = new Map();
let spawner;
let lastId = 0;

function startSpawner() {
  const child = fork(import.meta.filename, { execArgv: [], serialization: 'advanced' });
  child.unref();
  return child.on('message', ({ id, result, error }) => {
    const { resolve, reject } = waiting.get(id);
    waiting.delete(id);
    if (!waiting.size) child.channel.unref();
    return error ? reject(error) : resolve(result);
  });
}

/** Output comes as a byte per character. */
export function runProgram(...request) {
  spawner ??= startSpawner();
  spawner.channel.ref();
  spawner.send({ id: ++lastId, request });
  return new Promise((resolve, reject) => waiting.set(lastId, { resolve, reject }));
}

if (process.argv[1] === import.meta.filename) {
  process.on('message', ({ id, request }) =>
    runHere(...request).then(
      (result) => process.send({ id, result }),
      (error) => process.send({ id, error }),
    ),
  );
}
