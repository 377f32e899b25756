// What bench/git.mjs loads into the page.
import { Buffer } from 'buffer/index.js';

globalThis.Buffer = Buffer;
export { default as FileSystem } from '@isomorphic-git/lightning-fs';
export { default as git } from 'isomorphic-git';
export { default as http } from 'isomorphic-git/http/web';
