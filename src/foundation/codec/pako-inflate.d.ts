/** pako declares no types for this entry point. */
declare module 'pako/browser/inflate' {
  export { Inflate, inflate } from 'pako';
}
