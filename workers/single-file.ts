/** All workers in one script, for bundlers: they copy a worker's file, but not what that file loads. */
const { hash } = new URL(import.meta.url);
if (hash === '#helper') void import('./helper');
else if (hash === '#site') void import('./site');
else void import('./engine');

export {};
