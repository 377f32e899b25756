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
  /** In colour, mark the words that changed. */
  wordDiff?: boolean;
}

export const DEFAULT_CONTEXT = 3;
