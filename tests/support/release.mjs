// Describes a build's public names and stored data, so that later builds can be compared with a release.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { serve } from '../../scripts/static-server.mjs';

export async function serveRelease() {
  const www = fs.mkdtempSync(path.join(os.tmpdir(), 'hgwasm-release-'));
  fs.writeFileSync(
    `${www}/index.html`,
    '<script>load = (name) => import(`/dist/${name}.js`)</script><script type="module" src="dist/elements.js"></script><body>',
  );
  const server = await serve({ '/dist/': 'dist', '/': www });
  return {
    www,
    origin: server.origin,
    close: () => server.close().then(() => fs.rmSync(www, { recursive: true })),
    /** The data of a published site, by file name. */
    publishSample() {
      const script = `unzip -q ${path.resolve('web/public/sample.zip')} -d s; node ${path.resolve('dist/node/hgwasm.js')} publish $(dirname $(find s -name .hg)) site`;
      execFileSync('sh', ['-ec', script], { cwd: www });
      const names = fs
        .readdirSync(`${www}/site/repo`, { recursive: true, encoding: 'utf8' })
        .filter((name) => name.includes('.'));
      return Object.fromEntries(names.map((name) => [name, fs.readFileSync(`${www}/site/repo/${name}`, 'base64')]));
    },
  };
}

async function inPage() {
  const [library, elements] = await Promise.all(['hgwasm', 'elements'].map((name) => globalThis.load(name)));
  const hg = await library.createHg();
  const root = '/repositories/sample';
  const repo = hg.repo(root);
  const extensions = `rebase histedit strip record mq share eol keyword largefiles lfs sparse transplant fetch children churn
    blackbox graphlog patchbomb schemes acl`;
  const settings = extensions.split(/\s+/).flatMap((name) => ['--config', `extensions.${name}=`]);
  const lines = async (...args) => (await hg.run([...args, ...settings])).stdout.split(/\s+/).filter(Boolean);
  const names = Object.entries({ library, elements, hg, fs: hg.fs, snapshots: hg.snapshots, repo }).flatMap(
    ([owner, members]) => Object.keys(members).map((name) => `${owner}.${name}`),
  );
  for (const [name, { observedAttributes }] of Object.entries(elements))
    names.push(
      ...observedAttributes
        .filter((attribute) => /^(src|name|view|rev|path|routing|theme|lesson)$/.test(attribute))
        .map((attribute) => `${name}[${attribute}]`),
    );
  const global = await lines('debugcomplete', '-o');
  names.push(...global);
  for (const command of [...(await lines('debugcomplete', '-v')), ...(await lines('debugcomplete', '-v', 'debug'))])
    names.push(
      `hg ${command}`,
      ...(await lines('debugcomplete', '-o', command))
        .filter((option) => !global.includes(option))
        .map((option) => `hg ${command} ${option}`),
    );

  const fields = (value, at) =>
    value && typeof value === 'object' && !ArrayBuffer.isView(value)
      ? Object.entries(value).flatMap(([key, inner]) => fields(inner, Array.isArray(value) ? at : `${at}.${key}`))
      : [`${at}: ${typeof value}`];
  const file = { path: (await repo.paths())[0] };
  const queries = {
    file,
    annotate: file,
    fileLog: file,
    briefFileLog: file,
    grep: { text: 'e' },
    search: { text: 'e' },
    searchFiles: { text: 'e' },
    log: { graph: true },
    status: { clean: true },
  };
  for (const [name, ask] of Object.entries(repo)) names.push(...fields(await ask(queries[name]), `${name}()`));

  const contents = [];
  for (const { path: name, type, mode } of await hg.fs.walk(root)) {
    const digest =
      type === 'file'
        ? new Uint8Array(await crypto.subtle.digest('SHA-1', await hg.fs.readFile(`${root}/${name}`)))
        : [];
    contents.push(`${name} ${mode} ${btoa(String.fromCharCode(...digest))}`);
  }
  await hg.close();
  return { names: [...new Set(names)], contents };
}

/** The public names, and the content of the stored sample. */
export async function describeRelease(page, { origin }) {
  await page.goto(origin);
  return page.evaluate(inPage);
}
