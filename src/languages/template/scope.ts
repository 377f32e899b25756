/** How a name in a template finds its value. */
import type { ByteString } from '../../foundation/base/types';
import type { Config } from '../../foundation/config/config';
import type { Ui } from '../../foundation/ui/ui';
import { Slot } from '../../foundation/ui/wiring';
import type { Context } from '../../repository/changesets/context';
import type { Repository } from '../../repository/repository';
import { usualLook } from './usual-looks';
import { type Fields, type Mapping, toText, type Value } from './values';

export interface Keyword {
  summary: string;
  /** Undefined where the keyword has nothing to refer to, such as `rev` outside a changeset. */
  value(scope: Scope): Value | undefined;
  /** Whether it describes the changeset, so that an outer field of its name must not hide it. */
  isOfChangeset?: boolean;
}

/** The keywords of the extensions that the settings enable. */
export const ADDED_KEYWORDS = new Slot<(config: Config) => Record<string, Keyword>>(() => ({}));

/** What all scopes of one output share. */
export interface Library {
  readonly ui: Ui;
  readonly repo: Repository | undefined;
  readonly keywords: ReadonlyMap<string, Keyword>;
  has(name: ByteString): boolean;
  /** Throws unless the template exists and is well-formed. */
  prepare(name: ByteString): void;
  render(name: ByteString, scope: Scope): ByteString;
  /** Undefined unless the name is that of an alias without parameters. */
  aliasValue(name: ByteString, scope: Scope): Value | undefined;
}

/** The names that a template can use at one point. */
export class Scope {
  readonly context: Context | undefined;
  private readonly fields: Fields;
  private readonly setsContext: boolean;

  constructor(
    readonly library: Library,
    { fields = {}, context }: Mapping = {},
    private readonly outer?: Scope,
  ) {
    this.setsContext = context !== undefined;
    // Where one changeset takes the place of another, `{originalnode}` is the outer one.
    this.fields = this.setsContext && outer?.context ? { originalnode: outer.context.node, ...fields } : fields;
    this.context = context === null ? undefined : (context ?? outer?.context);
  }

  get ui(): Ui {
    return this.library.ui;
  }

  get repo(): Repository | undefined {
    return this.context?.repo ?? this.library.repo;
  }

  with(mapping: Mapping): Scope {
    return new Scope(this.library, mapping, this);
  }

  /** A field of this scope or an outer one. */
  field(name: string): Value | undefined {
    const own = Object.hasOwn(this.fields, name) ? this.fields[name] : undefined;
    if (typeof own === 'function') {
      const value = own();
      this.fields[name] = value;
      return value;
    }
    if (own !== undefined) return own;
    return this.setsContext && this.library.keywords.get(name)?.isOfChangeset ? undefined : this.outer?.field(name);
  }

  /** What `{name}` shows in a template, for the parts that are code. Nothing, if the name is unknown. */
  textOf(name: string): ByteString {
    return toText(this.library.aliasValue(name, this) ?? this.lookUp(name) ?? null);
  }

  /** A field, a keyword or a named template, in that order. */
  lookUp(name: string): Value | undefined {
    const { library } = this;
    const field = this.field(name);
    if (field !== undefined) return field;
    const keyword = library.keywords.get(name);
    if (keyword) return keyword.value(this) ?? null;
    return library.has(name) ? library.render(name, this) : usualLook(name, (other) => this.textOf(other), this.ui);
  }
}

export function ofChangeset(summary: string, value: (context: Context, scope: Scope) => Value): Keyword {
  return { summary, isOfChangeset: true, value: (scope) => scope.context && value(scope.context, scope) };
}
