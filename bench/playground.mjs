// From the Enter key to the frame that shows the new graph, beside the whole time of native hg.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { median, native } from './race.mjs';

const COMMANDS = (round) => ({
  commit: ['commit', '-m', `Round${round}`],
  bookmark: ['bookmark', '-i', `mark${round}`],
  update: ['update', '0'],
  merge: ['merge', '--tool', ':local', '1'],
});

function timeNextChange(graph) {
  globalThis.elapsed = new Promise((resolve) => {
    let pressed;
    const notePress = ({ timeStamp }) => {
      pressed = timeStamp;
    };
    addEventListener('keydown', notePress, { capture: true, once: true });
    const observer = new MutationObserver(() => {
      observer.disconnect();
      requestAnimationFrame(() => resolve(performance.now() - pressed));
    });
    observer.observe(graph, { subtree: true, childList: true, attributes: true });
  });
}

export function playground({ browser, scratch, rounds }) {
  return browser.inFreshTab('/dist/app/#/playground/merging', async (page) => {
    const exec = (line) => page.evaluate((text) => document.querySelector('hg-playground').exec(text), line);
    await page.locator('.wanted').waitFor();
    const cwd = `${scratch}/lesson`;
    fs.mkdirSync(cwd);
    const [download] = await Promise.all([page.waitForEvent('download'), page.getByText('Download').click()]);
    execFileSync('unzip', ['-q', await download.path()], { cwd });

    const times = {};
    for (let round = 0; round < rounds; round++) {
      const both = (...args) => exec(`hg ${args.join(' ')}`).then(() => native(args, cwd));
      await both('update', '-C', '2');
      await exec(`echo ${round} >> packing.txt`);
      fs.appendFileSync(`${cwd}/packing.txt`, `${round}\n`);
      for (const [title, args] of Object.entries(COMMANDS(round))) {
        if (title === 'merge') await both('update', '2');
        await page.locator('.xterm').click();
        await page.keyboard.type(`hg ${args.join(' ')}`, { delay: 30 });
        await page.locator('.repository hgwasm-graph').evaluate(timeNextChange);
        await page.keyboard.press('Enter');
        const ours = await page.evaluate(() => globalThis.elapsed);
        await exec('true');
        await page.waitForTimeout(600);
        times[title] ??= [];
        times[title].push({ ours, theirs: native(args, cwd).milliseconds });
      }
    }
    const middle = (list, side) => Math.round(median(list.map((time) => time[side])));
    console.table(
      Object.fromEntries(
        Object.entries(times).map(([title, list]) => [
          title,
          { 'hg (ms)': middle(list, 'theirs'), 'hgwasm (ms)': middle(list, 'ours') },
        ]),
      ),
    );
  });
}
