// Real hg, as a server that forks for each command. Unlike hg's command server, it keeps nothing between commands.
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import { createInterface } from 'node:readline';
import { findProgram } from '../../programs.mjs';

export const HG = findProgram('hg');

/** Merely importing these gives hg the command `strip`. */
const LOADED_LATE = new Set(['mq', 'strip']);

export class RealHg {
  #child;
  #answers;

  /** `hashSeed` decides the order of Python's sets, which shows in some of hg's output. */
  constructor(extensions, hashSeed) {
    const [python, ...flags] = /^#!\s*(.*)/.exec(fs.readFileSync(HG, 'latin1'))[1].trim().split(/\s+/);
    const env = { PATH: process.env.PATH, LC_ALL: 'C.UTF-8', HGENCODING: 'UTF-8', PYTHONHASHSEED: String(hashSeed) };
    const args = [
      ...flags,
      `${import.meta.dirname}/forking-hg.py`,
      HG,
      ...extensions.filter((name) => !LOADED_LATE.has(name)),
    ];
    this.#child = spawn(python, args, { env, stdio: ['pipe', 'pipe', 'inherit'] });
    this.#answers = createInterface({ input: this.#child.stdout })[Symbol.asyncIterator]();
  }

  async run(args, call) {
    this.#child.stdin.write(`${JSON.stringify({ args, ...call })}\n`);
    const { value, done } = await this.#answers.next();
    if (done) throw new Error('the server of real hg has ended');
    return Number(value);
  }

  close() {
    this.#child.stdin.end();
  }
}
