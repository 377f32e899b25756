// A client of `hg serve --cmdserver pipe`. Each message from it is a channel's letter, a length and that many bytes.
import { spawn } from 'node:child_process';

const framed = (data) => Buffer.concat([Buffer.from(Uint32Array.of(data.length).buffer).swap32(), data]);

const ENDED = { exitCode: -1, stdout: '', stderr: 'the command server ended' };

export class CommandServer {
  #buffer = Buffer.alloc(0);
  #waiting = [];
  isRunning = true;

  /** The server ends with this process, when its input closes. */
  constructor(program, options) {
    this.child = spawn(program, ['serve', '--cmdserver', 'pipe'], { ...options, stdio: ['pipe', 'pipe', 'inherit'] });
    this.child.stdout.on('data', (chunk) => this.#receive(chunk));
    this.child.stdin.on('error', () => {});
    this.child.on('close', () => {
      this.isRunning = false;
      for (const { resolve } of this.#waiting.splice(0)) resolve(ENDED);
    });
    for (const handle of [this.child, this.child.stdin, this.child.stdout]) handle.unref();
    this.last = new Promise((resolve) => this.#waiting.push({ resolve, isGreeting: true }));
  }

  #receive(chunk) {
    this.#buffer = Buffer.concat([this.#buffer, chunk]);
    while (this.#buffer.length >= 5) {
      const channel = String.fromCharCode(this.#buffer[0]);
      const wantsInput = channel === 'I' || channel === 'L';
      const end = wantsInput ? 5 : 5 + this.#buffer.readUInt32BE(1);
      if (this.#buffer.length < end) return;
      const data = this.#buffer.subarray(5, end);
      this.#buffer = this.#buffer.subarray(end);
      const [call] = this.#waiting;
      if (wantsInput) this.child.stdin.write(framed(Buffer.alloc(0)));
      else if (call.isGreeting) this.#waiting.shift().resolve();
      else if (channel === 'r') this.#waiting.shift().resolve({ exitCode: data.readInt32BE() & 0xff, ...call.output });
      else call.output[channel === 'o' ? 'stdout' : 'stderr'] += data.toString('latin1');
    }
  }

  run(args) {
    const send = (resolve) => {
      if (!this.isRunning) return resolve(ENDED);
      this.#waiting.push({ resolve, output: { stdout: '', stderr: '' } });
      this.child.stdin.write(Buffer.concat([Buffer.from('runcommand\n'), framed(Buffer.from(args.join('\0')))]));
    };
    this.last = this.last.then(() => new Promise(send));
    return this.last;
  }
}
