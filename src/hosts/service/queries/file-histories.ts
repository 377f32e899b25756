/** The queries that follow one file back, as far as its versions can be read. */
import { toReadableText, toText } from '../../../foundation/base/bytes';
import { EPOCH } from '../../../foundation/base/date-format';
import { HgError } from '../../../foundation/base/errors';
import { type ByteString, WORKING_REV } from '../../../foundation/base/types';
import { isBinary } from '../../../foundation/kernel/texts';
import { annotate } from '../../../repository/files/annotate';
import { followFiles } from '../../../repository/files/file-history';
import { borrowData, type FileVersion, type ParentFinder, versionKey } from '../../../repository/files/file-version';
import type { Repository } from '../../../repository/repository';
import { decoderFor } from './contents';
import { PartialReading, reportOf } from './damage-reports';
import { summarize } from './describe';
import { pageOf, USUAL_PAGE } from './paging';
import type { AnnotatedLine, AnnotateQuery, FileLogEntry, Page, Paging } from './query-types';

interface Walked<Result> {
  result: Result;
  /** Why the walk could not go past a version. */
  causeAt: (version: FileVersion) => ByteString | undefined;
}

/** Checking each version would slow every walk, so only one that met damage is repeated with `check`. */
function walkReadable<Result>(
  walk: (parentsOf?: ParentFinder) => Result,
  check: (version: FileVersion) => unknown,
): Walked<Result> {
  const whole = new PartialReading().read(walk);
  if (whole !== undefined) return { result: whole, causeAt: () => undefined };
  const causes = new Map<string, ByteString>();
  const readableParents: ParentFinder = (version) => {
    const reading = new PartialReading();
    const parents = reading.read(() => version.parents()) ?? [];
    const readable = parents.filter((parent) => reading.read(() => check(parent)) !== undefined);
    if (reading.cause) causes.set(versionKey(version), `earlier versions cannot be read: ${reading.cause}`);
    return readable;
  };
  return { result: walk(readableParents), causeAt: (version) => causes.get(versionKey(version)) };
}

function requireLinked(repo: Repository, { rev, path }: FileVersion): number {
  if (rev < 0 || (rev >= repo.length && rev !== WORKING_REV))
    throw new HgError('CORRUPT', `data/${path} links to the unknown changeset ${rev}`);
  return rev;
}

export function annotateFile(repo: Repository, file: FileVersion, query: AnnotateQuery): Page<AnnotatedLine> {
  const decode = decoderFor(query.encoding);
  if (query.skipBinary && isBinary(borrowData(file))) return { items: [], total: 0 };
  const { result: lines, causeAt } = walkReadable(
    (parentsOf) => {
      const found = annotate(file, parentsOf);
      for (const { version } of found) requireLinked(repo, version);
      return found;
    },
    (version) => [borrowData(version), requireLinked(repo, version)],
  );
  return pageOf(lines, query, Infinity, ({ text, version, line }) => {
    const changeset = repo.context(version.rev);
    const reading = new PartialReading();
    return {
      text: decode(text.replace(/\n$/, '')),
      rev: changeset.rev,
      node: changeset.node,
      user: toReadableText(reading.read(() => changeset.user) ?? ''),
      date: reading.read(() => changeset.date) ?? EPOCH,
      path: toText(version.path),
      line,
      ...reportOf(reading.cause, causeAt(version)),
    };
  });
}

export function logOfFile(repo: Repository, file: FileVersion, query: Paging): Page<FileLogEntry> {
  const { result: steps, causeAt } = walkReadable(
    (parentsOf) => {
      const found = [...followFiles([file], parentsOf)];
      for (const [, [version]] of found) requireLinked(repo, version!);
      return found;
    },
    (version) => requireLinked(repo, version),
  );
  const page = pageOf(steps, query, USUAL_PAGE, ([rev, [version]]) => ({
    ...summarize(repo, rev),
    path: toText(version!.path),
  }));
  const [cause] = steps.flatMap(([, versions]) => versions.flatMap((version) => causeAt(version) ?? []));
  return { ...page, ...reportOf(cause) };
}
