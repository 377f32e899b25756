/** Checks the entries of a revlog's index, which must be given in ascending order. */
import { type ByteString, type NodeId, NULL_REV, type Rev, shortNode } from '../../../foundation/base/types';
import type { Revlog } from '../../store/revlog';
import type { Report } from './report';

export class IndexCheck {
  private readonly revByNode = new Map<NodeId, Rev>();

  /** `subject` names the revlog in messages. */
  constructor(
    private readonly report: Report,
    private readonly revlog: Revlog,
    private readonly subject: ByteString,
  ) {}

  /** `owners` are the changesets that refer to the entry. Returns the one to blame for it, if that is certain. */
  checkEntry(rev: Rev, owners: ReadonlySet<Rev>): Rev | undefined {
    const { index } = this.revlog;
    const link = this.trustedLink(rev, owners);
    const problems = [
      this.parentProblem(rev, 1, index.p1(rev)),
      this.parentProblem(rev, 2, index.p2(rev)),
      this.duplicateProblem(rev),
    ];
    for (const problem of problems) if (problem) this.report.error(link, problem, this.subject);
    return link;
  }

  /** Reports a link to a changeset that is not among the owners, and returns no link then. */
  private trustedLink(rev: Rev, owners: ReadonlySet<Rev>): Rev | undefined {
    const { report } = this;
    const link = this.revlog.index.link(rev);
    if (link >= 0 && (owners.has(link) || !report.hasChangesets)) return link;
    const exists = link >= 0 && link < report.repo.length;
    const kind = exists ? 'unexpected' : 'nonexistent';
    report.error(undefined, `rev ${rev} points to ${kind} changeset ${link}`, this.subject);
    // Of several candidates, `hg` names none.
    if (owners.size) report.warn(` (expected ${owners.size > 1 ? '' : [...owners].join()})`);
    return undefined;
  }

  private parentProblem(rev: Rev, number: 1 | 2, parent: Rev): ByteString | undefined {
    if (parent >= NULL_REV && parent < rev) return undefined;
    const name = (one: Rev) => shortNode(this.revlog.index.node(one));
    const exists = parent >= 0 && parent < this.revlog.length;
    if (exists) return `unknown parent ${number} ${name(parent)} of ${name(rev)}`;
    return `checking parents of ${name(rev)}: revlog index out of range`;
  }

  private duplicateProblem(rev: Rev): ByteString | undefined {
    const node = this.revlog.index.node(rev);
    const earlier = this.revByNode.get(node);
    this.revByNode.set(node, rev);
    return earlier === undefined ? undefined : `duplicate revision ${rev} (${earlier})`;
  }
}
