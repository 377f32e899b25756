import type { Repository } from './repository';

/** A value that follows from a repository. It is computed on first use, and again after the repository changes. */
export function derived<Value>(compute: (repo: Repository) => Value): (repo: Repository) => Value {
  return (repo) => {
    let known = repo.derivedValues.get(compute) as { value: Value } | undefined;
    if (!known) {
      known = { value: compute(repo) };
      repo.derivedValues.set(compute, known);
    }
    return known.value;
  };
}
