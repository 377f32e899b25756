export interface WhitespaceOptions {
  ignoreAllSpace?: boolean;
  ignoreSpaceChange?: boolean;
  ignoreBlankLines?: boolean;
  ignoreSpaceAtEol?: boolean;
}

export interface DiffOptions extends WhitespaceOptions {
  /** Unchanged lines around each change. */
  context: number;
  git?: boolean;
  /** Treat binary files as text. */
  text?: boolean;
  showFunction?: boolean;
  noDates?: boolean;
  noBinary?: boolean;
  noPrefix?: boolean;
  /** In Git's format, name the content of both sides by so many digits of their hashes. */
  indexDigits?: number;
  /** In Git's format, say how like its source a copy is. */
  showsSimilarity?: boolean;
  /** In colour, mark the words that changed. */
  wordDiff?: boolean;
}

export const DEFAULT_CONTEXT = 3;
