/** Reads a published site. It is a small part of the engine's size, and starts far sooner. */
import { expose } from 'comlink';
import { useWasmSource } from '../src/foundation/kernel/wasm-source';
import { SiteService } from '../src/hosts/service/site/site-service';
import { fetchWasm } from './wasm-files';

useWasmSource(fetchWasm);
expose(new SiteService());
