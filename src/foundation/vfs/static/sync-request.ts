import { type Answer, answerNow, failureOf, isSuccess, saysMissing } from './request';

/** Blocks until the file is here, which a worker may do. Undefined if there is no such file. */
export function requestNow(url: string): Answer | undefined {
  const answer = answerNow(url);
  if (saysMissing(answer)) return undefined;
  if (!isSuccess(answer)) throw failureOf(url, answer);
  return answer;
}
