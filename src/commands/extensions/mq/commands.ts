export * from './folder-commands';
export * from './guard-commands';
export * from './listing-commands';
export * from './patch-commands';
export * from './saved-queues';
export * from './series-commands';
export * from './stack-commands';
export * from './import-command';
