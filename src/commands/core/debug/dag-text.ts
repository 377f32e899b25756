/** Parses the description of a graph that `debugbuilddag` takes. Its help lists the elements. */
import { HgError } from '../../../foundation/base/errors';
import { type ByteString, NULL_REV, type Rev } from '../../../foundation/base/types';

export interface Dag {
  /** A parent is an index into this list, or the null revision. */
  nodes: { parents: Rev[]; branch: ByteString }[];
  labels: Map<ByteString, Rev>;
  /** Each tag and branch that was named, such as `tag a`, with the number of nodes before it. */
  marks: { position: number; text: ByteString }[];
}

/** A label or a branch: letters and digits, or anything in double quotes. */
const NAME = String.raw`(?:"(?:[^"\\]|\\.)*"|[a-zA-Z0-9]*)`;
const BLANK_OR_COMMENT = String.raw`\s+|#.*`;
const RUN = String.raw`\.|\+\d+`;
const FORK_OR_MERGE = `[*/]${NAME}(?:/${NAME})*`;
const MARK = String.raw`\$|[<:@]${NAME}`;
const ELEMENT = [BLANK_OR_COMMENT, RUN, FORK_OR_MERGE, MARK].join('|');

const QUOTED_IN_ERROR = 10;

function* elementsOf(text: ByteString): Generator<ByteString> {
  const pattern = new RegExp(ELEMENT, 'y');
  while (pattern.lastIndex < text.length) {
    const at = pattern.lastIndex;
    const [element] = pattern.exec(text) ?? [];
    if (!element)
      throw new HgError('ABORT', `invalid character in dag description: ${text.slice(at, at + QUOTED_IN_ERROR)}...`);
    yield element;
  }
}

const unquote = (name: ByteString) => name.replace(/^"|"$/g, '').replace(/\\(.)/g, '$1');

class DagBuilder {
  readonly dag: Dag = { nodes: [], labels: new Map(), marks: [] };
  /** The parent of the next node, unless that names its own. */
  private current: Rev = NULL_REV;
  private branch: ByteString = 'default';

  /** Blanks and comments have no effect. */
  apply(element: ByteString): void {
    const rest = element.slice(1);
    switch (element[0]) {
      case '.':
        return this.addRun(1);
      case '+':
        return this.addRun(Number(rest));
      case '*':
        return this.addChildOf(rest.split('/'));
      case '/':
        return this.addChildOf(['', ...rest.split('/')]);
      case '<':
        this.current = this.resolve(rest);
        return;
      case '$':
        this.current = NULL_REV;
        return;
      case ':':
        this.dag.labels.set(unquote(rest), this.current);
        return this.mark(`tag ${unquote(rest)}`);
      case '@':
        this.branch = unquote(rest);
        return this.mark(`branch ${this.branch}`);
    }
  }

  private mark(text: ByteString): void {
    this.dag.marks.push({ position: this.dag.nodes.length, text });
  }

  private addRun(length: number): void {
    for (let added = 0; added < length; added++) this.addNode([this.current]);
  }

  private addChildOf(references: ByteString[]): void {
    this.addNode(references.map((reference) => this.resolve(reference)));
  }

  private addNode(parents: Rev[]): void {
    this.current = this.dag.nodes.length;
    this.dag.nodes.push({ parents, branch: this.branch });
  }

  /** A reference is a label, a number of nodes back, or empty for the current node. */
  private resolve(reference: ByteString): Rev {
    if (!reference) return this.current;
    const { nodes, labels } = this.dag;
    const rev = /^\d+$/.test(reference) ? nodes.length - Number(reference) : labels.get(unquote(reference));
    if (rev === undefined || rev < NULL_REV || rev >= nodes.length)
      throw new HgError('ABORT', `unknown reference in dag description: ${reference}`);
    return rev;
  }
}

export function parseDag(text: ByteString): Dag {
  const builder = new DagBuilder();
  for (const element of elementsOf(text)) builder.apply(element);
  return builder.dag;
}
