import { expose } from 'comlink';
// The everyday commands share most of their code, and one request for it is quicker than many.
import '../src/commands/core/changing/commit';
import '../src/commands/core/changing/update';
import '../src/commands/core/files/status';
import '../src/commands/core/history/annotate';
import '../src/commands/core/history/diff';
import '../src/commands/core/history/log';
import '../src/hosts/service/queries/queries';
import { useWasmSource } from '../src/foundation/kernel/wasm-source';
import { useHelperWorker } from '../src/hosts/service/helper';
import { Service } from '../src/hosts/service/service';
// oxlint-disable-next-line import/default -- the bundler makes this export
import helperUrl from './helper?worker&url';
import { fetchWasm } from './wasm-files';

useWasmSource(fetchWasm);
useHelperWorker(helperUrl);
expose(new Service());
