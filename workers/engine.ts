import { expose } from 'comlink';
// The everyday commands share most of their code, and one request for it is quicker than many.
import '../src/commands/changing/commit';
import '../src/commands/changing/update';
import '../src/commands/files/status';
import '../src/commands/history/annotate';
import '../src/commands/history/diff';
import '../src/commands/history/log';
import '../src/service/queries';
import { useHelperWorker } from '../src/service/helper';
import { Service } from '../src/service/service';
// oxlint-disable-next-line import/default -- the bundler makes this export
import helperUrl from './helper?worker&url';
import './wasm-files';

useHelperWorker(helperUrl);
expose(new Service());
