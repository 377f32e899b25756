// Real hg as a command server, which saves its start-up on each of a thousand questions.
import { spawn } from 'node:child_process';
import { env } from '../race.mjs';

/** A message starts with its channel's letter and its length. */
const HEADER_SIZE = 5;

async function* messagesOf(stream) {
  let pending = Buffer.alloc(0);
  for await (const chunk of stream) {
    pending = Buffer.concat([pending, chunk]);
    while (pending.length >= HEADER_SIZE) {
      const end = HEADER_SIZE + pending.readUInt32BE(1);
      if (pending.length < end) break;
      yield { channel: String.fromCharCode(pending[0]), data: pending.subarray(HEADER_SIZE, end) };
      pending = pending.subarray(end);
    }
  }
}

/** `run` resolves to a command's output, and rejects if the command fails. Commands take turns. */
export async function startCommandServer(root) {
  const child = spawn('hg', ['serve', '--cmdserver', 'pipe'], { cwd: root, env, stdio: ['pipe', 'pipe', 'inherit'] });
  const messages = messagesOf(child.stdout);
  const greeting = await messages.next();
  if (greeting.done) throw new Error(`hg cannot serve ${root}`);

  async function runNow(args) {
    const request = Buffer.from(args.join('\0'));
    const length = Buffer.alloc(4);
    length.writeUInt32BE(request.length);
    child.stdin.write(Buffer.concat([Buffer.from('runcommand\n'), length, request]));
    const written = { o: [], e: [] };
    for (;;) {
      const { done, value } = await messages.next();
      if (done) throw new Error(`hg ended during: ${args.join(' ')}`);
      if (value.channel !== 'r') written[value.channel].push(value.data);
      else if (value.data.readInt32BE())
        throw new Error(`hg ${args.join(' ')}: ${Buffer.concat(written.e).toString()}`);
      else return Buffer.concat(written.o);
    }
  }

  let last;
  function run(...args) {
    last = Promise.allSettled([last]).then(() => runNow(args.map(String)));
    return last;
  }
  return { run, stop: () => child.stdin.end() };
}
