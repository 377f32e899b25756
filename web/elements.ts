export { HgHistory } from './hg-history';
