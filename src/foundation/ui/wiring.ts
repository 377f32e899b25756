/**
 * How a lower layer uses something from a higher one without importing it. The lower layer declares a `Slot`,
 * `src/hosts/assembly.ts` fills it, and the host carries the result to wherever it is needed.
 */

export type Wiring = ReadonlyMap<object, unknown>;

export class Slot<Value> {
  /** `whenEmpty` serves a host without wiring, such as a unit test's. */
  constructor(private readonly whenEmpty: Value) {}

  /** An entry for the wiring. */
  filledWith(value: Value): [object, unknown] {
    return [this, value];
  }

  of(host: { readonly wiring?: Wiring }): Value {
    return (host.wiring?.get(this) as Value | undefined) ?? this.whenEmpty;
  }
}
