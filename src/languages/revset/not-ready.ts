/** Revsets cannot wait, so one that needs a peer or a module stops. Its command starts again once that is here. */
export class NotReady extends Error {
  constructor(readonly ready: Promise<unknown>) {
    super('this revset needs something that has not arrived');
  }
}
