import { outcomeOf } from '../outcome';
import type { Outcome } from '../protocol';
import type { SiteIndex } from './format';
import { PieceSource } from './piece-source';
import { type Answerer, answererFor } from './reader/answers';
import { Site } from './reader/site';

/** What the worker that reads a published site offers to its page. */
export class SiteService {
  private answer!: Answerer;

  open(base: string, index: SiteIndex): Promise<Outcome<void>> {
    return outcomeOf(async () => {
      const site = new Site(index, new PieceSource(base));
      this.answer = answererFor(site);
      // Nearly every query needs this. One that does asks again, and reports a failure.
      void Promise.allSettled([site.history()]);
    });
  }

  /** The value is undefined if the query needs the engine. */
  query(name: string, argument: unknown): Promise<Outcome<unknown>> {
    return outcomeOf(() => this.answer(name, argument));
  }
}
