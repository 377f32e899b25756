// Real hg serves every repository in the top folder on loopback, for the steps that name `$URL`. Below
// `$URL/static` it serves their files, as a static host would.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { HG } from './real-hg.mjs';
import { environmentOf } from './surroundings.mjs';

export const URL_VARIABLE = '$URL';

const settingsFor = (top) => `[paths]
/ = ${top}/*
[web]
static = ${top}
refreshinterval = 0
allow-push = *
push_ssl = no
accesslog = /dev/null
errorlog = /dev/null
`;

export class WebServer {
  #child;
  #url;

  constructor(top) {
    this.top = top;
  }

  /** Starts at its first use. */
  url() {
    this.#url ??= this.#start();
    return this.#url;
  }

  async #start() {
    const file = `${this.top}.web`;
    fs.writeFileSync(file, settingsFor(this.top));
    const env = { ...environmentOf(this.top), HGRCPATH: file };
    const args = ['serve', '--web-conf', file, '-a', '127.0.0.1', '-p', '0'];
    this.#child = spawn(HG, args, { cwd: '/', env, stdio: ['ignore', 'pipe', 'ignore'] });
    const [line] = await once(this.#child.stdout, 'data');
    return `http://127.0.0.1:${/:(\d+)\)/.exec(line)[1]}`;
  }

  close() {
    this.#child?.kill();
  }
}
