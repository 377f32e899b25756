/**
 * Finds nodes in a large revlog without reading its whole index. The cache `hgwasm-keys-v1-NAME` has the last node that it
 * covers, then the first four bytes of each revision's node. It only suggests revisions: the index confirms each.
 */
import { concatBytes, fromHex, toHex } from '../../foundation/base/bytes';
import type { ByteString, Rev } from '../../foundation/base/types';
import { AMBIGUOUS } from '../../foundation/kernel/nodemap';
import { keyOfPrefix, NODE_SIZE, PAGE_ENTRIES, type RevlogIndex } from './revlog-index';
import type { CacheFiles } from './store-files';

const KEY_SIZE = 4;
/** After so many lookups a trie of all nodes is quicker. */
const MOST_LOOKUPS = 300;
/** A cache that lacks more revisions than this is written anew. */
const MOST_LAG = 2 * PAGE_ENTRIES;

export class NodeKeys {
  private keys: Int32Array | undefined;
  private lookups = 0;

  constructor(
    private readonly index: RevlogIndex,
    private readonly caches: CacheFiles | undefined,
    private readonly name: ByteString,
  ) {}

  private load(): Int32Array {
    const { index } = this;
    const file = `hgwasm-keys-v1-${this.name}`;
    const stored = this.caches?.read(file);
    const count = stored ? (stored.length - NODE_SIZE) / KEY_SIZE : 0;
    const isNear = Number.isInteger(count) && count <= index.length && count > Math.max(index.length - MOST_LAG, 0);
    if (isNear && index.node(count - 1) === toHex(stored!, 0, NODE_SIZE))
      return new Int32Array(stored!.slice(NODE_SIZE).buffer);
    const keys = new Int32Array(index.length).map((_, rev) => index.nodeKey(rev));
    this.caches?.write(file, concatBytes([fromHex(index.node(index.length - 1)), new Uint8Array(keys.buffer)]));
    return keys;
  }

  /** A revision or `AMBIGUOUS`. Undefined leaves the lookup to the trie. */
  find(given: ByteString): Rev | undefined {
    const { index } = this;
    if (given.length < 2 * KEY_SIZE || this.lookups++ > MOST_LOOKUPS) return undefined;
    const prefix = given.toLowerCase();
    const key = keyOfPrefix(prefix);
    const found = new Set<Rev>();
    const scanFrom = (start: Rev) => {
      for (let rev = start; rev < index.length; rev++)
        if (index.nodeKey(rev) === key && index.node(rev).startsWith(prefix)) found.add(rev);
    };
    // Most nodes that are asked for are recent.
    if (prefix.length === 2 * NODE_SIZE) scanFrom(index.length - 1 - ((index.length - 1) % PAGE_ENTRIES));
    if (!found.size) {
      this.keys ??= this.load();
      const { keys } = this;
      for (let rev = keys.indexOf(key); rev >= 0; rev = keys.indexOf(key, rev + 1))
        if (index.node(rev).startsWith(prefix)) found.add(rev);
      scanFrom(keys.length);
    }
    return found.size > 1 ? AMBIGUOUS : [...found][0];
  }
}
