// Figures from the log of a slow link, and from many visits.

export const sum = (values) => values.reduce((total, value) => total + value, 0);

/** By nearest rank, so that the result is one of the values. */
export const percentile = (values, rank) =>
  values.toSorted((left, right) => left - right)[Math.ceil((values.length * rank) / 100) - 1];

export const kilobytes = (bytes) => Math.round(bytes / 1000);
export const megabytes = (bytes) => Number((bytes / 1e6).toFixed(1));
export const verdict = (isMet) => (isMet ? 'yes' : 'NO');

export function bytesSentBy(log, moment) {
  const sent = log.flatMap(({ bursts }) => bursts).filter(({ time }) => time <= moment);
  return sum(sent.map(({ bytes }) => bytes));
}

/** The longest chain of requests that had ended by then, in which each started after the one before had ended. */
export function roundTripsBy(log, moment) {
  const ended = log.filter(({ end }) => end <= moment).sort((left, right) => left.end - right.end);
  let length = 0;
  let chainEnd = -Infinity;
  // Taking whichever ends first leaves the most room for the rest.
  for (const { start, end } of ended) {
    if (start < chainEnd) continue;
    length++;
    chainEnd = end;
  }
  return length;
}
