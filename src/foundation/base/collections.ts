export function getOrAdd<Key, Value>(map: Map<Key, Value>, key: Key, create: () => Value): Value {
  const known = map.get(key);
  if (known !== undefined) return known;
  const created = create();
  map.set(key, created);
  return created;
}

/** A function that computes its value on first use. */
export function lazy<Value>(compute: () => Value): () => Value {
  let computed: { value: Value } | undefined;
  return () => {
    computed ??= { value: compute() };
    return computed.value;
  };
}

export function ascending(left: number, right: number): number {
  return left - right;
}

export function descending(left: number, right: number): number {
  return right - left;
}

/** Orders `[key, value]` pairs by their keys. */
export function byKey<Key extends string | number>(
  [left]: readonly [Key, unknown],
  [right]: readonly [Key, unknown],
): number {
  if (left < right) return -1;
  return left > right ? 1 : 0;
}

/** The numbers from `start` up to, but without, `end`. */
export function range(start: number, end: number): number[] {
  const numbers: number[] = [];
  for (let number = start; number < end; number++) numbers.push(number);
  return numbers;
}

export function isAny<Item>(items: Iterable<Item>, test: (item: Item) => unknown): boolean {
  for (const item of items) if (test(item)) return true;
  return false;
}

/** Keeps the most recently used values, up to a total weight. The newest always stays. */
export class RecentCache<Key, Value> {
  private readonly entries = new Map<Key, Value>();
  private weight = 0;

  constructor(
    private readonly limit: number,
    private readonly weigh: (value: Value) => number = () => 1,
    private readonly onEvict?: (value: Value) => void,
  ) {}

  /** Unlike `get`, this does not count as a use. */
  peek(key: Key): Value | undefined {
    return this.entries.get(key);
  }

  get(key: Key): Value | undefined {
    const value = this.entries.get(key);
    // A Map keeps its keys in the order of insertion, so inserting again marks this one as the newest.
    if (value !== undefined && this.entries.delete(key)) this.entries.set(key, value);
    return value;
  }

  set(key: Key, value: Value): Value {
    this.delete(key);
    this.entries.set(key, value);
    this.weight += this.weigh(value);
    while (this.weight > this.limit && this.entries.size > 1) this.delete(this.entries.keys().next().value!);
    return value;
  }

  getOrAdd(key: Key, create: () => Value): Value {
    return this.get(key) ?? this.set(key, create());
  }

  delete(key: Key): void {
    const value = this.entries.get(key);
    if (value === undefined) return;
    this.entries.delete(key);
    this.weight -= this.weigh(value);
    this.onEvict?.(value);
  }

  clear(): void {
    for (const key of this.entries.keys()) this.delete(key);
  }
}

/** A binary heap that gives its largest number first. */
export class MaxHeap {
  private readonly items: number[] = [];

  constructor(initial: Iterable<number> = []) {
    for (const item of initial) this.push(item);
  }

  get size(): number {
    return this.items.length;
  }

  push(item: number): void {
    const { items } = this;
    let at = items.length;
    while (at > 0) {
      const parent = (at - 1) >> 1;
      if (items[parent]! >= item) break;
      items[at] = items[parent]!;
      at = parent;
    }
    items[at] = item;
  }

  pop(): number {
    const { items } = this;
    const largest = items[0]!;
    const last = items.pop()!;
    let at = 0;
    for (let child = 1; child < items.length; child = 2 * at + 1) {
      if (child + 1 < items.length && items[child + 1]! > items[child]!) child++;
      if (items[child]! <= last) break;
      items[at] = items[child]!;
      at = child;
    }
    if (items.length) items[at] = last;
    return largest;
  }
}

export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) getOrAdd(groups, keyOf(item), () => []).push(item);
  return groups;
}
