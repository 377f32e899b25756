// Drives a playground on a page.
export const exec = (page, line, index = 0) =>
  page.evaluate(([line, index]) => document.querySelectorAll('hg-playground')[index].exec(line), [line, index]);

export const isSolved = (page) => page.evaluate(() => document.querySelector('hg-playground').solved);

export const press = (page, name) => page.getByRole('button', { name, exact: true }).click();

/** Resolves once the playground has its first screen, with the terminal in focus. */
export async function visit(page, url) {
  await page.goto(url);
  await page.locator('.xterm.focus').waitFor();
}

export async function type(page, ...lines) {
  for (const part of `${lines.join('\n')}\n`.split(/(\t)/))
    await (part === '\t' ? page.keyboard.press('Tab') : page.keyboard.type(part));
}
