/** Reading a tree manifest is part of the store. The code that writes and walks one loads only where it is needed. */
import type { Store } from '../store';
import type { Trees } from './trees';

let Loaded: typeof Trees | undefined;

export async function loadTreesFor(store: Store): Promise<void> {
  if (store.hasTreeManifests) Loaded ??= (await import('./trees')).Trees;
}

/** Undefined if the store's manifests are flat. Transactions call `loadTreesFor`, and other callers must. */
export function treesOf(store: Store): Trees | undefined {
  if (!store.hasTreeManifests) return undefined;
  if (!Loaded) throw new Error('the code for tree manifests is not loaded');
  return new Loaded(store);
}
