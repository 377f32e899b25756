import type { ByteString } from '../../foundation/base/types';
import type { Ui } from '../../foundation/ui/ui';
import type { Predicate } from '../../languages/revset/call';
import type { Keyword } from '../../languages/template/scope';
import type { Operation } from '../../operations/unfinished';
import type { AddOn } from '../../repository/add-ons';
import type { Repository } from '../../repository/repository';
import type { Command, CommandLoaders, Options } from './command';

/** One run of a command, as an extension that wraps it sees it. */
export interface Run {
  name: string;
  command: Command;
  ui: Ui;
  repo: Repository | undefined;
  args: ByteString[];
  options: Record<string, unknown>;
  /** The command line, unless another command started this one. */
  words?: readonly ByteString[];
}

/** `proceed` runs the command, with any changes to the run. Both resolve to the exit code. */
export type Wrapper = (run: Run, proceed: (changes?: Partial<Run>) => Promise<number>) => Promise<number>;

/** What an extension does once it is loaded. */
export interface Behaviour {
  revsetPredicates?: Record<string, Predicate>;
  templateKeywords?: Record<string, Keyword>;
  /** More options for a command. */
  optionsFor?(name: string, command: Command): Options | undefined;
  /** By the commands' names. `*` wraps all. */
  wrappers?: Record<string, Wrapper>;
  /** Gives addresses of its own a meaning, and returns others unchanged. */
  rewriteLocation?(ui: Ui, location: ByteString): ByteString;
  attach?(repo: Repository): AddOn;
}

/** It applies where `[extensions]` enables it, and in a repository that needs it. */
export interface Extension extends Behaviour {
  summary: string;
  /** One may take the place of a command of the core. */
  commands?: CommandLoaders;
  /** More names for commands of the core, for a built-in extension. */
  aliases?: Record<string, string[]>;
  /** Its operation that can stop halfway, for a built-in extension. */
  operation?: Operation;
  /** The usual colours of its labels, for a built-in extension. */
  styles?: Record<string, string>;
  /** Runs once, before the first command that it applies to. */
  setUp?(): Promise<{ default: Behaviour }>;
  isNeededBy?(repo: Repository): boolean;
}
