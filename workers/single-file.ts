/** The engine and its helper in one script, for bundlers: they copy a worker's file, but not what that file loads. */
void (import.meta.url.endsWith('#helper') ? import('./helper') : import('./engine'));
