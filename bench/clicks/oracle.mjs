// What real hg says about a repository: the material for random pages, and what those must show.
import { startCommandServer } from './command-server.mjs';

const LOG_TEMPLATE = '{dict(rev, node, p1rev, user, desc, files)|json}\n';

/** The viewer has a choice of encodings and cuts long lines, so only the start of the printable ASCII is compared. */
export const comparable = (text) => text.replace(/[^\t -~]/g, '').slice(0, 500);

export const linesOf = (text) => (text.length ? text.toString().replace(/\n$/, '').split('\n') : []);

const quote = (text) => `'${text.replace(/['\\]/g, '\\$&')}'`;

/** The path of one file of a Git diff, and its changed lines as `+NEW_NUMBER TEXT` or `-OLD_NUMBER TEXT`. */
function parseFileDiff(section) {
  const [head, ...hunks] = section.split(/\n(?=@@ -)/);
  const [, path] = /^(?:rename|copy) to (.*)/m.exec(head) ?? /^a\/(.*) b\/\1$/m.exec(head);
  const changes = hunks.flatMap((hunk) => {
    const [header, ...lines] = hunk.split('\n');
    const [, oldStart, newStart] = /^@@ -(\d+)\S* \+(\d+)/.exec(header);
    const next = { '-': Number(oldStart), '+': Number(newStart) };
    return lines.flatMap((line) => {
      const [sign] = line;
      const change = sign in next ? [`${sign}${next[sign]} ${line.slice(1)}`] : [];
      if (sign === '-' || sign === ' ') next['-']++;
      if (sign === '+' || sign === ' ') next['+']++;
      return change;
    });
  });
  return { path, changes };
}

export class Oracle {
  #server;
  #tipTexts;

  static async open(root) {
    const oracle = new Oracle();
    oracle.#server = await startCommandServer(root);
    const log = await oracle.#lines('log', '-r', 'reverse(not secret())', '-T', LOG_TEMPLATE);
    /** Newest first, as the history lists them. */
    oracle.changesets = log.map((line) => JSON.parse(line));
    oracle.byRev = new Map(oracle.changesets.map((changeset) => [changeset.rev, changeset]));
    if (oracle.changesets[0]?.rev !== log.length - 1) {
      oracle.close();
      throw new Error(
        'the repository is empty, or has secret or hidden changesets that shift its numbers; use a clone',
      );
    }
    oracle.tip = oracle.changesets[0];
    oracle.tags = (await oracle.#lines('tags', '-T', '{if(type, "", "{tag}\n")}')).filter((tag) => tag !== 'tip');
    oracle.branches = await oracle.#lines('branches', '--closed', '-T', '{branch}\n');
    return oracle;
  }

  close() {
    this.#server.stop();
  }

  async #lines(...args) {
    return linesOf(await this.#server.run(...args));
  }

  async #revs(revset) {
    return (await this.#lines('log', '-r', revset, '-T', '{rev}\n')).map(Number);
  }

  /** Undefined if no changeset has that name, or several do. */
  async named(name) {
    try {
      const [rev] = await this.#revs(`present(${quote(name)})`);
      return this.byRev.get(rev);
    } catch (error) {
      if (!error.message.includes('ambiguous')) throw error;
      return undefined;
    }
  }

  manifest({ rev }) {
    return this.#lines('manifest', '-r', rev);
  }

  /** Undefined for a binary file. */
  async fileLines({ rev }, path) {
    const content = await this.#server.run('cat', '-r', rev, `path:${path}`);
    return content.includes(0) ? undefined : linesOf(content);
  }

  async annotate({ rev }, path) {
    const template = '{lines % "{rev}\n"}';
    return (await this.#lines('annotate', '--text', '-r', rev, '-T', template, `path:${path}`)).map(Number);
  }

  fileHistory({ rev }, path) {
    return this.#revs(`reverse(follow(${quote(`path:${path}`)}, ${rev}))`);
  }

  async diff(baseRev, rev) {
    const base = baseRev < 0 ? 'null' : baseRev;
    const text = await this.#server.run('diff', '--git', '--no-binary', '--from', base, '--to', rev);
    const patched = `\n${text.toString()}`.split('\ndiff --git ').slice(1).map(parseFileDiff);
    // A file that was changed and changed back has no patch, but the viewer lists it, as `status` does.
    const listed = await this.#server.run('status', '--modified', '--no-status', '--rev', base, '--rev', rev);
    const paths = new Set(patched.map(({ path }) => path));
    const modified = listed.toString().split('\n').filter(Boolean);
    const restored = modified.filter((path) => !paths.has(path)).map((path) => ({ path, changes: [] }));
    return [...patched, ...restored].sort((left, right) => (left.path < right.path ? -1 : 1));
  }

  /** The changeset of that name, then those of `keyword(word)`, which is too slow to ask of a long history each time. */
  async search(word) {
    const lower = word.toLowerCase();
    const matching = this.changesets.filter(({ user, desc, files }) =>
      [user, desc, ...files].some((text) => text.toLowerCase().includes(lower)),
    );
    const named = await this.named(word);
    return [...new Set(named ? [named, ...matching] : matching)];
  }

  /** The files of the tip that are not binary, as `{ path, content }`. */
  tipTexts() {
    this.#tipTexts ??= this.#readTipTexts();
    return this.#tipTexts;
  }

  async #readTipTexts() {
    const output = await this.#server.run('cat', '-r', 'tip', '-T', '{data|count} {path}\n{data}', 'path:.');
    const files = [];
    for (let at = 0; at < output.length;) {
      const start = output.indexOf('\n', at) + 1;
      const [, size, path] = /^(\d+) (.*)/.exec(output.toString('utf8', at, start));
      at = start + Number(size);
      files.push({ path, content: output.subarray(start, at) });
    }
    return files.filter(({ content }) => !content.includes(0));
  }

  /** The lines of the tip that have the word, as `PATH:NUMBER`. Case counts only if the word has a capital. */
  async grep(word) {
    const pattern = new RegExp(word, /[A-Z]/.test(word) ? '' : 'i');
    const files = (await this.tipTexts()).filter(({ content }) => pattern.test(content.toString()));
    return files.flatMap(({ path, content }) =>
      linesOf(content).flatMap((line, at) => (pattern.test(line) ? [`${path}:${at + 1}`] : [])),
    );
  }
}
