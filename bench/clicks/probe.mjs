// Runs in the page, before its own scripts. All that the benchmark knows of the viewer's markup is here.

/** Watches for the content of `view` from the start, so that its time does not depend on when the benchmark asks. */
export function installProbe({ view, scrollShare }) {
  const PATIENCE_MS = 120_000;
  const host = () => document.querySelector('hg-history')?.shadowRoot;
  const viewer = () => host()?.querySelector('hgwasm-viewer')?.shadowRoot;
  const one = (selector, root = viewer()) => root?.querySelector(selector);
  const all = (selector, root = viewer()) => [...root.querySelectorAll(selector)];
  const countIn = (element) => Number(/^[\d,]*/.exec(element.textContent.trim())[0].replaceAll(',', ''));

  /** The text of an element without its badges and remarks. */
  function textOf(element) {
    const copy = element.cloneNode(true);
    for (const aside of all('.badge, .note', copy)) aside.remove();
    return copy.textContent;
  }

  function readChange(line) {
    const [oldNumber, newNumber] = all('.number i', line).map(textOf);
    return `${line.matches('.added') ? `+${newNumber}` : `-${oldNumber}`} ${textOf(one('code', line))}`;
  }

  const readDiff = () => ({
    fileCount: countIn(one('hgwasm-diff > p.note')),
    files: all('hgwasm-file-diff').map((file) => ({
      path: one('header .path a', file).textContent,
      isLarge: !!one('.remark button', file),
      changes: all('.line.added, .line.removed', file).map(readChange),
    })),
  });

  function readRows() {
    const { top } = one('hgwasm-history-list nav')?.getBoundingClientRect() ?? {};
    return all('hgwasm-history-list .row').map((row) => {
      const box = row.getBoundingClientRect();
      return {
        index: Math.round((box.top - top) / box.height),
        node: /changeset\/([\da-f]{12})/.exec(row.href)[1],
        headline: textOf(one('.title', row)),
      };
    });
  }

  /** Scrolls as soon as the list has its length, and is true once rows fill all of it that is in sight. */
  function showsScrolledRows() {
    const list = one('hgwasm-history-list');
    const whole = one('nav', list)?.getBoundingClientRect();
    if (!whole?.height) return false;
    list.scrollTop = scrollShare * list.scrollHeight;
    const rows = all('.row', list).map((row) => row.getBoundingClientRect());
    const { top, bottom } = list.getBoundingClientRect();
    const end = Math.min(bottom, top + whole.height);
    return rows.length > 0 && rows[0].top <= top + 1 && rows.at(-1).bottom >= end - 1;
  }

  /** Only the first of a run of lines names its changeset. */
  function readOrigins() {
    const revs = [];
    for (const origin of all('.origin')) revs.push(one('a', origin)?.textContent ?? revs.at(-1));
    return revs;
  }

  const readHits = (card) =>
    all('.line .number', card).map((number) => `${one('.path', card).textContent}:${number.textContent}`);
  const readLines = () => all('.pane .line code').map(textOf);
  const showsDiff = () => one('hgwasm-diff > p.note');
  const showsLines = () => one('.pane .line, .pane .remark, .pane .images');

  const VIEWS = {
    summary: { isShown: () => one('.summary') },
    changeset: {
      isShown: (node) => showsDiff() && (!node || one(`.facts code[title="${node}"]`)),
      read: () => ({ description: all('.pane h1, .pane .description').map(textOf).join('\n'), diff: readDiff() }),
    },
    diff: { isShown: showsDiff, read: readDiff },
    tree: {
      isShown: () => one('.tree li'),
      read: () => ({ count: countIn(one('.pane .card header')), names: all('.tree li > a').map(textOf) }),
    },
    file: { isShown: showsLines, read: readLines },
    annotate: { isShown: showsLines, read: () => ({ revs: readOrigins(), lines: readLines() }) },
    history: { isShown: () => one('.pane .list li'), read: () => all('.pane .list .byline').map(countIn) },
    log: { isShown: showsScrolledRows, read: readRows },
    search: { isShown: () => one('hgwasm-history-list .row'), read: readRows },
    finder: {
      isShown: () => one('hgwasm-finder mark'),
      read: () => all('hgwasm-finder li > :first-child').map(textOf),
    },
    grep: { isShown: () => one('.pane .line'), read: () => all('.pane .card').flatMap(readHits) },
  };

  function refuseFailure() {
    const failure = one('.failure') ?? host()?.querySelector('.failure');
    if (failure) throw new Error(`the page says: ${failure.textContent}`);
  }

  /** Resolves to the time just after the first frame in which `holds` is true. */
  async function frameWith(holds) {
    const started = Date.now();
    do {
      await new Promise(requestAnimationFrame);
      refuseFailure();
      if (Date.now() - started > PATIENCE_MS)
        throw new Error(`the page still shows: ${(one('.viewer') ?? host())?.textContent.replace(/\s+/g, ' ')}`);
    } while (!holds());
    await new Promise((resolve) => setTimeout(resolve));
    return Date.now();
  }

  const { isShown, read } = VIEWS[view];
  let readyAt;
  let keyAt;
  const noteReady = () => {
    readyAt ??= Date.now();
  };
  const noteKey = ({ timeStamp }) => {
    keyAt = performance.timeOrigin + timeStamp;
  };
  addEventListener('hg-ready', noteReady, true);
  addEventListener('keydown', noteKey, true);

  globalThis.probe = {
    moments: frameWith(isShown).then(async (shownAt) => {
      await frameWith(() => readyAt);
      return { startedAt: performance.timeOrigin, shownAt, readyAt };
    }),
    /** From the next key until the changeset's diff is on screen. */
    timeStep: async (node) => (await frameWith(() => isShown(node))) - keyAt,
    read() {
      refuseFailure();
      return read();
    },
  };
}
