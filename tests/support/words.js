/** Splits at spaces outside quotes. Backslashes mean nothing. A list is returned as it is. */
export function splitWords(command) {
  if (Array.isArray(command)) return command;
  return (command.match(/(?:'[^']*'|"[^"]*"|[^\s'"])+/g) ?? []).map((word) =>
    word.replace(/'([^']*)'|"([^"]*)"/g, '$1$2'),
  );
}

/** The lines of a table of cases, without blank ones. */
export function cases(strings) {
  return strings.raw[0]
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
}
