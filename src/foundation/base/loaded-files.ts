import { goWithout } from './optional-work';

/** On this BroadcastChannel, each message is a list of URLs. */
export const LOADED_FILES_CHANNEL = 'hgwasm-loaded-files';

/** A published page keeps the code that it used, for visits without a network. It cannot see what a worker loads. */
export function announceLoadedFiles(): void {
  // A worker that started from a Blob has its code on another origin, where the page keeps nothing.
  if (!isSecureContext || location.protocol === 'blob:') return;
  const folder = location.href.replace(/[^/]*$/, '');
  try {
    const channel = new BroadcastChannel(LOADED_FILES_CHANNEL);
    const announce = (entries: PerformanceEntryList) => {
      const urls = entries.map(({ name }) => name).filter((url) => url.startsWith(folder));
      if (urls.length) channel.postMessage([location.href, ...urls]);
    };
    new PerformanceObserver((list) => announce(list.getEntries())).observe({ type: 'resource', buffered: true });
  } catch (error) {
    goWithout("an offline copy of the worker's code")(error);
  }
}
