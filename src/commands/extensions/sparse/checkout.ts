/** Which files a sparse checkout has. `.hg/sparse` holds its rules, and `.hg/tempsparse` the files that a merge brought in. */
import { toByteString } from '../../../foundation/base/bytes';
import { getOrAdd } from '../../../foundation/base/collections';
import { splitLines } from '../../../foundation/base/strings';
import { type ByteString, NULL_REV, type RepoPath, type Rev, WORKING_REV } from '../../../foundation/base/types';
import { ALL_FILES, exactFiles, type Matcher, unionOf } from '../../../foundation/match/matcher';
import { compilePatterns } from '../../../foundation/match/patterns';
import type { Context } from '../../../repository/changesets/context';
import type { Status } from '../../../repository/changesets/status';
import type { Layout } from '../../../repository/layout';
import type { Repository } from '../../../repository/repository';
import { writeRequirements } from '../../../repository/store/format';
import { extensionSetting } from '../settings';
import { addRules, formatRules, isEmpty, noRules, parseRules, type Rules } from './rules';

export const RULES_FILE = 'sparse';
const TEMPORARY_FILE = 'tempsparse';
const REQUIREMENT = 'exp-sparse';

const checkouts = new WeakMap<Layout, SparseCheckout>();

export class SparseCheckout {
  /** By the changesets' nodes and the text of the rules. */
  private readonly compiled = new Map<ByteString, Matcher>();
  /** Kept for as long as the working directory is the same object, as each tracked file asks for it. */
  private current: { working: object; matcher: Matcher } | undefined;
  private seesAll = false;
  private isSilent = false;
  private isTurnedOn = false;

  private constructor(readonly repo: Repository) {}

  static of(repo: Repository): SparseCheckout {
    if (!checkouts.has(repo.layout)) checkouts.set(repo.layout, new SparseCheckout(repo.unfiltered));
    return checkouts.get(repo.layout)!;
  }

  /** Without the requirement the rules lie idle, until a command works on them. */
  private get isOn(): boolean {
    return this.isTurnedOn || this.repo.layout.requirements.has(REQUIREMENT);
  }

  turnOn(): void {
    if (!this.isOn) this.current = undefined;
    this.isTurnedOn = true;
  }

  get isSparse(): boolean {
    return this.isOn && !!this.repo.hg.stat(RULES_FILE)?.size;
  }

  parse(text: ByteString): Rules {
    return parseRules(text, (message) => this.repo.ui.warn(message));
  }

  readRules(): Rules {
    return this.parse(this.repo.hg.readString(RULES_FILE));
  }

  /** Without `isRequired`, a program that does not know sparse checkouts may open the repository again. */
  writeRules(rules: Rules, isRequired: boolean): void {
    const { hg, store, requirements } = this.repo.layout;
    hg.write(RULES_FILE, formatRules(rules));
    this.current = undefined;
    if (isRequired === requirements.has(REQUIREMENT)) return;
    if (isRequired) requirements.add(REQUIREMENT);
    else requirements.delete(REQUIREMENT);
    writeRequirements(hg, requirements, store);
  }

  temporaryFiles(): RepoPath[] {
    return splitLines(this.repo.hg.readString(TEMPORARY_FILE));
  }

  setTemporaryFiles(paths: RepoPath[]): void {
    if (paths.length) this.repo.hg.write(TEMPORARY_FILE, [...new Set(paths)].sort().join('\n'));
    else this.repo.hg.remove(TEMPORARY_FILE);
    this.current = undefined;
  }

  /** A profile counts as it is committed in `rev`, and may name further ones. */
  private withProfiles(own: Rules, rev: Rev): Rules {
    const { ui } = this.repo;
    const context = this.repo.context(rev);
    const rules = structuredClone(own);
    for (const profile of rules.profiles) {
      if (context.has(profile)) addRules(rules, this.parse(toByteString(context.file(profile).data())));
      else if (!this.isSilent && extensionSetting(ui.config, 'sparse.missingwarning'))
        ui.warn(`warning: sparse profile '${profile}' not found in rev ${context.shortName} - ignoring it\n`);
    }
    return rules;
  }

  private compile(rules: Rules): Matcher {
    const { ui, root } = this.repo;
    const scope = { root, cwd: root.path, looksAtDisk: false, warn: (message: string) => ui.warn(message) };
    rules.include.delete('');
    const include = rules.include.size ? [...rules.include, '.hg*'] : [];
    return compilePatterns(scope, { include, exclude: [...rules.exclude] });
  }

  /** As in `hg`, a changeset in which no pattern applies leaves the choice to the others. */
  private compileFor(revs: Rev[], own: Rules): Matcher {
    const choosing = revs
      .map((rev) => this.withProfiles(own, rev))
      .filter(({ include, exclude }) => include.size || exclude.size);
    return choosing.length ? unionOf(choosing.map((rules) => this.compile(rules))) : ALL_FILES;
  }

  /** With those of the parents' profiles, which are read afresh. A missing one is warned of again. */
  activeRules(): Rules {
    const own = this.readRules();
    const active = noRules();
    for (const rev of this.parents) addRules(active, this.withProfiles(own, rev));
    return active;
  }

  /** Whether the changeset changed a profile that is in use. */
  changesProfile({ rev, changedFiles }: Context): boolean {
    const { profiles } = this.withProfiles(this.readRules(), rev);
    return changedFiles.some((path) => profiles.has(path));
  }

  /** The files that the rules choose in any of the changesets. */
  chosenAt(revs: Rev[], given?: Rules): Matcher {
    if (!this.isOn) return ALL_FILES;
    const rules = given ?? this.readRules();
    if (isEmpty(rules) || !revs.length) return ALL_FILES;
    const key = revs.map((rev) => this.repo.node(rev)).join() + formatRules(rules);
    return getOrAdd(this.compiled, key, () => this.compileFor(revs, rules));
  }

  withTemporary(matcher: Matcher): Matcher {
    const paths = this.temporaryFiles();
    return paths.length ? unionOf([matcher, exactFiles(paths)]) : matcher;
  }

  get parents(): Rev[] {
    return this.repo.parents(WORKING_REV).filter((rev) => rev !== NULL_REV);
  }

  /** The files that the working directory may have. */
  get matcher(): Matcher {
    if (this.seesAll) return ALL_FILES;
    const working = this.repo.context(WORKING_REV);
    if (this.current?.working !== working)
      this.current = { working, matcher: this.withTemporary(this.chosenAt(this.parents)) };
    return this.current.matcher;
  }

  /** Like `matcher`, with no warning of missing profiles. */
  get silentMatcher(): Matcher {
    this.isSilent = true;
    try {
      return this.matcher;
    } finally {
      this.isSilent = false;
    }
  }

  /** Includes tracked files that the rules hide, as after `.hg/sparse` was edited by hand. */
  wholeStatus(): Status {
    const working = this.repo.context(WORKING_REV);
    this.seesAll = true;
    try {
      return working.statusSince(working.p1, ALL_FILES, {});
    } finally {
      this.seesAll = false;
    }
  }
}
