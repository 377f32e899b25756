/** The xml style: a `logentry` element for each changeset. */
import { byKey } from '../../../foundation/base/collections';
import { formatDate } from '../../../foundation/base/date-format';
import { emailOf, personOf } from '../../../foundation/base/people';
import { trim } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import type { Context } from '../../../repository/changesets/context';
import { recordedCopies } from '../../../repository/changesets/copies';
import { notableParents } from '../../../repository/changesets/presentation';
import { STATUS_LETTERS } from '../../../repository/changesets/status';
import { tagsAt } from '../../../repository/names/tags';
import { changesOf } from '../keywords/files';
import { bookmarksShownAt, branchUnlessDefault } from '../keywords/names';
import { escapeXml, RFC_3339_FORMAT } from '../text';
import { fromChangeset, type Renderer, type Style } from './style';

type Attributes = Record<string, ByteString>;

function formatAttributes(attributes: Attributes): ByteString {
  return Object.entries(attributes).reduce((text, [name, value]) => `${text} ${name}="${escapeXml(value)}"`, '');
}

function element(name: string, text: ByteString, attributes: Attributes = {}): ByteString {
  return `<${name}${formatAttributes(attributes)}>${escapeXml(text)}</${name}>\n`;
}

function container(name: string, children: ByteString[], attributes: Attributes = {}): ByteString {
  return `<${name}${formatAttributes(attributes)}>\n${children.join('')}</${name}>\n`;
}

function identityOf({ rev, node }: Context): Attributes {
  return { revision: String(rev), node };
}

function basicElements(context: Context): ByteString[] {
  const { repo, rev, user } = context;
  return [
    ...branchUnlessDefault(context).map((name) => element('branch', name)),
    ...bookmarksShownAt(context).map((name) => element('bookmark', name)),
    ...tagsAt(repo, rev).map((name) => element('tag', name)),
    ...notableParents(context).map((parent) => `<parent${formatAttributes(identityOf(parent))} />\n`),
    element('author', personOf(user), { email: emailOf(user) }),
    element('date', formatDate(context.date, RFC_3339_FORMAT)),
    element('msg', trim(context.description), { 'xml:space': 'preserve' }),
  ];
}

function fileElements(context: Context): ByteString[] {
  const changes = changesOf(context);
  const paths = (['added', 'removed', 'modified'] as const).flatMap((kind) =>
    changes[kind].map((path) => element('path', path, { action: STATUS_LETTERS[kind] })),
  );
  const copies = Array.from(recordedCopies(context), ([path, source]) => element('copy', path, { source }));
  return [container('paths', paths), copies.length ? container('copies', copies) : ''];
}

function extraElements({ extra }: Context): ByteString[] {
  return [...extra].sort(byKey).map(([key, value]) => element('extra', value, { key }));
}

function entryOf(...sections: ((context: Context) => ByteString[])[]): Renderer {
  return fromChangeset((context) => {
    const children = sections.flatMap((section) => section(context));
    return container('logentry', children, identityOf(context));
  });
}

export const XML_STYLE: Style = {
  docheader: { render: () => '<?xml version="1.0"?>\n<log>\n' },
  docfooter: { render: () => '</log>\n' },
  changeset: entryOf(basicElements),
  changeset_verbose: entryOf(basicElements, fileElements),
  changeset_debug: entryOf(basicElements, fileElements, extraElements),
};
