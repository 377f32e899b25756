// One scratch folder for the whole run, with a `hg` in it that is the real one.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { findProgram } from '../../scripts/programs.mjs';

const HGRC = `[ui]
editor = false
[devel]
default-date = 0 0
[storage]
dirstate-v2.slow-path = allow
revlog.persistent-nodemap.slow-path = allow
[cmdserver]
max-repo-cache = 0
[chgserver]
idletimeout = 20
`;

export default function setup() {
  const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'hgwasm-')));
  process.env.HGWASM_SCRATCH = scratch;
  fs.writeFileSync(`${scratch}/hgrc`, HGRC);
  // chg is hg without the start-up of Python. Its servers stop when their sockets are removed below.
  fs.mkdirSync(`${scratch}/bin`);
  fs.writeFileSync(
    `${scratch}/bin/hg`,
    `#!/bin/sh\nCHGHG='${findProgram('hg')}' exec '${findProgram('chg', 'hg')}' "$@"\n`,
    { mode: 0o755 },
  );
  // Collecting garbage in each forked chg would copy the server's whole heap.
  fs.writeFileSync(`${scratch}/bin/sitecustomize.py`, 'import gc, os\nos.register_at_fork(before=gc.freeze)\n');
  return () => fs.rmSync(scratch, { recursive: true, force: true });
}
