// The main job as a user's program, for any browser and any bundler. It reloads its page once, and posts what it saw.
export async function mainJob(createHg) {
  const report = (result) => fetch(`/report?${encodeURIComponent(JSON.stringify(result))}`);
  const shown = (html) =>
    new Promise((resolve, reject) => {
      const box = document.body.appendChild(document.createElement('div'));
      box.addEventListener('hg-ready', ({ target }) => resolve(target));
      box.addEventListener('hg-error', ({ detail }) => reject(detail));
      box.innerHTML = html;
    });
  try {
    const hg = await createHg({ database: 'main-job' });
    const run = async (...args) => {
      const { exitCode, stdout, stderr } = await hg.run(args, { cwd: '/r', env: { HGUSER: 'test' } });
      if (exitCode) throw new Error(`hg ${args.join(' ')}: ${stderr}`);
      return stdout;
    };
    if (!(await hg.fs.readdir('/')).includes('r')) {
      await hg.load('/sample.zip', '/r');
      await hg.fs.writeFile('/r/NOTES', 'hello\n'.repeat(20_000));
      await run('commit', '-A', '-m', 'Add notes', '-d', '0 0');
      return location.reload();
    }
    await run('bundle', '-a', '-t', 'zstd-v2', '/all.hg');
    const log = await run('log', '--stat');
    const verify = await run('verify');
    const rival = await createHg({ database: 'main-job' });
    const mark = (number) => (number % 2 ? hg : rival).run(['bookmark', '-i', `mark-${number}`], { cwd: '/r' });
    await Promise.all(Array.from({ length: 10 }, (_, number) => mark(number)));
    const markCount = (await run('bookmarks')).match(/mark-/g).length;
    const shows = async (attributes, selector) => {
      const { shadowRoot } = await shown(`<hg-history ${attributes}></hg-history>`);
      return !!shadowRoot.querySelector('hgwasm-viewer').shadowRoot.querySelector(selector);
    };
    const showsHistory = await shows('src="/sample.zip" view="log"', '.row');
    const showsSite = await shows('src="/sample-site/repo/" view="annotate" path="README.md"', '.origin');
    // Only the engine answers a revset.
    const showsRevset = await shows('src="/sample-site/repo/" view="tree" rev="tip^"', '.tree li');
    const playground = await shown('<hg-playground lesson="merging"></hg-playground>');
    await playground.exec('hg merge && hg commit -m Merge');
    await report({
      log,
      verify,
      showsHistory,
      showsSite,
      showsRevset,
      isSolved: playground.solved,
      isPersistent: hg.isPersistent,
      markCount,
      isSecureContext,
    });
  } catch (error) {
    await report({ error: `${error.message} ${error.stack}` });
  }
}
