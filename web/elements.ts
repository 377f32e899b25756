export { HgHistory } from './hg-history';
export { HgPlayground } from './hg-playground';
