import { HgError } from '../../../foundation/base/errors';
import { type ByteString, NULL_REV, type Rev } from '../../../foundation/base/types';
import type { Revlog } from '../../store/revlog';
import type { Repository } from '../../repository';

/** Counts and shows what a verification finds, and holds the checks that all revlogs share. */
export class Report {
  errors = 0;
  warnings = 0;
  firstDamaged = Infinity;
  readonly hasChangesets: boolean;
  readonly hasManifests: boolean;

  constructor(readonly repo: Repository) {
    this.hasChangesets = repo.length > 0;
    this.hasManifests = repo.store.manifestLog.length > 0;
  }

  warn(message: ByteString): void {
    this.repo.ui.warn(`${message}\n`);
    this.warnings++;
  }

  error(changeset: Rev | undefined, message: ByteString, subject?: ByteString): void {
    this.firstDamaged = Math.min(this.firstDamaged, changeset ?? Infinity);
    this.repo.ui.warn(` ${subject ? `${subject}@` : ''}${changeset ?? '?'}: ${message}\n`);
    this.errors++;
  }

  /** Runs a step, and reports its failure as damage. */
  attempt(
    changeset: Rev | undefined,
    doing: () => ByteString,
    subject: ByteString | undefined,
    step: () => void,
  ): void {
    try {
      step();
    } catch (error) {
      if (!(error instanceof HgError) || error.code === 'STORAGE') throw error;
      this.error(changeset, `${doing()}: ${error.message}`, subject);
    }
  }

  /** Returns false if the revlog is empty although it is needed. */
  checkRevlog(revlog: Revlog, name: ByteString, changeset: Rev | undefined): boolean {
    if (!revlog.length && (this.hasChangesets || this.hasManifests)) {
      this.error(changeset, `empty or missing ${name}`);
      return false;
    }
    const isFile = revlog.name.includes('/');
    const surplus = revlog.surplusData();
    if (surplus) this.error(isFile ? changeset : undefined, `data length off by ${surplus} bytes`, name);
    const expected = Number(this.repo.layout.requirements.has('revlogv1'));
    if (revlog.version === expected) return true;
    const format = `uses revlog format ${revlog.version}`;
    this.warn(isFile ? `warning: '${name}' ${format}; expected ${expected}` : `warning: \`${name}' ${format}`);
    return true;
  }

  /**
   * Checks an entry's link against the changesets that should own it, its parents, and that its node is new.
   * Returns the changeset to blame for it, if that is certain.
   */
  checkEntry(
    revlog: Revlog,
    rev: Rev,
    owners: ReadonlySet<Rev>,
    seen: Map<string, Rev>,
    subject: ByteString,
  ): Rev | undefined {
    const { index } = revlog;
    const node = index.node(rev);
    let link: Rev | undefined = index.link(rev);
    if (link < 0 || (this.hasChangesets && !owners.has(link))) {
      const kind = link < 0 || link >= this.repo.length ? 'nonexistent' : 'unexpected';
      this.error(undefined, `rev ${rev} points to ${kind} changeset ${link}`, subject);
      // Of several candidates, `hg` names none.
      if (owners.size) this.warn(` (expected ${owners.size > 1 ? '' : [...owners].join()})`);
      link = undefined;
    }
    [index.p1(rev), index.p2(rev)].forEach((parent, side) => {
      if (parent < NULL_REV || parent >= revlog.length) {
        this.error(link, `checking parents of ${node.slice(0, 12)}: revlog index out of range`, subject);
      } else if (parent >= rev) {
        this.error(
          link,
          `unknown parent ${side + 1} ${index.node(parent).slice(0, 12)} of ${node.slice(0, 12)}`,
          subject,
        );
      }
    });
    if (seen.has(node)) this.error(link, `duplicate revision ${rev} (${seen.get(node)})`, subject);
    seen.set(node, rev);
    return link;
  }
}
