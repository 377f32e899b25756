import { HgError } from '../../../foundation/base/errors';
import type { ByteString, Rev } from '../../../foundation/base/types';
import type { Revlog } from '../../store/revlog';
import type { Repository } from '../../repository';

/** Counts and shows what a verification finds, and checks each revlog as a whole. */
export class Report {
  errors = 0;
  warnings = 0;
  firstDamaged = Infinity;
  readonly hasChangesets: boolean;
  readonly hasManifests: boolean;
  /** The revlog format that every revlog should have: the changelog's, whatever the requirements say. */
  readonly version: number;

  constructor(readonly repo: Repository) {
    this.hasChangesets = repo.length > 0;
    this.hasManifests = repo.store.manifestLog.length > 0;
    this.version = repo.changelog.version;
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
    const isFile = revlog.name.startsWith('data/');
    const surplus = revlog.surplusData();
    if (surplus) this.error(isFile ? changeset : undefined, `data length off by ${surplus} bytes`, name);
    if (revlog.version === this.version) return true;
    const format = `uses revlog format ${revlog.version}`;
    this.warn(
      isFile ? `warning: '${revlog.name}' ${format}; expected ${this.version}` : `warning: \`${name}' ${format}`,
    );
    return true;
  }
}
