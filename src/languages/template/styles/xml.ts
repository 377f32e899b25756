/** The xml style: a `logentry` element for each changeset. */
import { formatDate } from '../../../foundation/base/date-format';
import { emailOf, personOf } from '../../../foundation/base/people';
import { trim } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import { STATUS_LETTERS } from '../../../repository/changesets/status';
import type { Scope } from '../scope';
import { escapeXml, RFC_3339_FORMAT } from '../text';
import type { Shown } from './shown';
import { fixedText, fromChangeset, type Renderer, type Style } from './style';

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

function identityOf({ rev, node }: Shown): Attributes {
  return { revision: rev, node };
}

function basicElements({ user, date, description }: Shown, scope: Scope): ByteString[] {
  return [
    ...['branches', 'bookmarks', 'tags', 'parents'].map((name) => scope.textOf(name)),
    element('author', personOf(user), { email: emailOf(user) }),
    element('date', formatDate(date, RFC_3339_FORMAT)),
    element('msg', trim(description), { 'xml:space': 'preserve' }),
  ];
}

function fileElements(_: Shown, scope: Scope): ByteString[] {
  const paths = ['file_adds', 'file_dels', 'file_mods'].map((name) => scope.textOf(name));
  return [container('paths', paths), scope.textOf('file_copies')];
}

const extraElements = (_: Shown, scope: Scope) => [scope.textOf('extras')];

function entryOf(...sections: ((shown: Shown, scope: Scope) => ByteString[])[]): Renderer {
  return fromChangeset((shown, scope) => {
    const children = sections.flatMap((section) => section(shown, scope));
    return container('logentry', children, identityOf(shown));
  });
}

/** An element for one member of a list keyword. Its text and its attribute, if it has one, are fields of the member. */
function member(name: string, textField = name, attributeField?: string): Renderer {
  const attributesIn = (scope: Scope) => (attributeField ? { [attributeField]: scope.textOf(attributeField) } : {});
  return { render: (scope) => element(name, scope.textOf(textField), attributesIn(scope)) };
}

function changedPath(field: string, action: string): Renderer {
  return { render: (scope) => element('path', scope.textOf(field), { action }) };
}

export const XML_STYLE: Style = {
  docheader: fixedText('<?xml version="1.0"?>\n<log>\n'),
  docfooter: fixedText('</log>\n'),
  changeset: entryOf(basicElements),
  changeset_verbose: entryOf(basicElements, fileElements),
  changeset_debug: entryOf(basicElements, fileElements, extraElements),
  branch: member('branch'),
  bookmark: member('bookmark'),
  tag: member('tag'),
  parent: fromChangeset((parent) => `<parent${formatAttributes(identityOf(parent))} />\n`),
  file_add: changedPath('file_add', STATUS_LETTERS.added),
  file_del: changedPath('file_del', STATUS_LETTERS.removed),
  file_mod: changedPath('file_mod', STATUS_LETTERS.modified),
  start_file_copies: fixedText('<copies>\n'),
  file_copy: member('copy', 'name', 'source'),
  end_file_copies: fixedText('</copies>\n'),
  extra: member('extra', 'value', 'key'),
};
