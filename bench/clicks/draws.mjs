// Seeded random choices from a repository's whole history.
import { createHash } from 'node:crypto';
import { seededRandom } from '../../scripts/seeded-random.mjs';

const MOST_TRIES = 1000;

export class Draws {
  /** Each title has a sequence of its own, so that leaving one out changes no other. */
  constructor(oracle, seed, title) {
    this.oracle = oracle;
    this.below = seededRandom(1 + createHash('sha1').update(`${seed} ${title}`).digest().readUIntBE(0, 3));
  }

  oneOf(items) {
    return items[this.below(items.length)];
  }

  /** Repeats `draw` until it gives something. */
  async found(what, draw) {
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      const drawn = await draw();
      if (drawn) return drawn;
    }
    throw new Error(`found no ${what} in the repository`);
  }

  /** A changeset and its `name`. Pages take turns at a number, a hash prefix, a tag and a branch. */
  async revision(turn) {
    const { changesets, tags, branches } = this.oracle;
    const { rev, node } = this.oneOf(changesets);
    // A lone branch would put a quarter of all pages at the tip.
    const namings = [[String(rev)], [node.slice(0, 12)], tags, branches.length > 1 ? branches : []];
    const names = namings[turn % namings.length];
    const name = names.length ? this.oneOf(names) : node;
    return { ...(await this.oracle.named(name)), name };
  }

  /** A revision that has files, with its `manifest`. */
  tree(turn) {
    return this.found('changeset with files', async () => {
      const revision = await this.revision(turn);
      const manifest = await this.oracle.manifest(revision);
      return manifest.length > 0 && { revision, manifest };
    });
  }

  /** Every other file is one that its changeset changed, as busy files are rare in a manifest. */
  async file(turn) {
    const { revision, manifest } = await this.tree(turn);
    const present = new Set(manifest);
    const changed = revision.files.filter((path) => present.has(path));
    // The shift gives each way of naming a revision both sorts of file.
    const wantsChanged = (turn + Math.floor(turn / 4)) % 2 === 1;
    return { revision, path: this.oneOf(wantsChanged && changed.length ? changed : manifest) };
  }

  /** A file's name without its folders, unless that is a mere number. */
  fileName(path) {
    const name = path.split('/').at(-1);
    return /^\d+$/.test(name) ? path : name;
  }

  /** A match of `pattern` in one of the texts. */
  word(texts, pattern) {
    return this.found(`text that matches ${pattern}`, () => {
      const words = this.oneOf(texts)?.toString().match(pattern);
      return words && this.oneOf(words);
    });
  }
}
