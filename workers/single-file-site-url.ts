// oxlint-disable-next-line import/default -- the bundler makes this export
import workerUrl from './single-file?worker&url';

export default `${workerUrl}#site`;
