/** The built-in styles. Where a user's map file may include one and replace a part, that part has the usual name. */
import type { ByteString } from '../../foundation/base/types';

type Style = Record<string, ByteString>;

/** A line of the default layout: a title, padded, and a value. */
const line = (label: string, title: string, value: string) =>
  `{label("${label}", "${`${title}:`.padEnd(13)}${value}")}\\n`;
const eachLine = (list: string, label: string, title: string, value: string) =>
  `{${list} % '${line(label, title, value)}'}`;
const filesLine = (list: string, title: string) =>
  `{if(${list}, '${line('ui.note log.files', title, `{join(${list}, ' ')}`)}')}`;
const CHANGESET_LABELS = `{separate(' ', 'log.changeset changeset.{phase}', if(obsolete, 'changeset.obsolete'), if(instabilities, 'changeset.unstable'), join(instabilities % 'instability.{instability}', ' '))}`;

/** The parts of each verbosity, with `extra` after the changeset's line and `files` for the list of files. */
function layouts(afterId = '', afterNames = ''): Style {
  const head = (phase = '') => `{cset}${afterId}{branches}{bookmarks}{tags}${phase}{parents}`;
  const who = '{luser}{ldate}{ltroubles}{lobsfate}';
  return {
    changeset: `${head(afterNames)}${who}{summary}\\n`,
    changeset_verbose: `${head(afterNames)}${who}{lfiles}{lfile_copies_switch}{description}\\n`,
    changeset_debug: `${head('{lphase}')}{manifest}${who}{lfile_mods}{lfile_adds}{lfile_dels}{lfile_copies_switch}{extras}{description}\\n`,
  };
}

const DEFAULT: Style = {
  ...layouts(),
  changeset_quiet: '{lnode}',
  lnode: '{label("log.node", "{rev}:{node|formatnode}")}\\n',
  cset: line(CHANGESET_LABELS, 'changeset', '{rev}:{node|formatnode}'),
  branch: line('log.branch', 'branch', '{branch}'),
  bookmark: line('log.bookmark', 'bookmark', '{bookmark}'),
  tag: line('log.tag', 'tag', '{tag}'),
  lphase: line('log.phase', 'phase', '{phase}'),
  parent: line('log.parent changeset.{phase}', 'parent', '{rev}:{node|formatnode}'),
  manifest: line('ui.debug log.manifest', 'manifest', '{rev}:{node}'),
  luser: line('log.user', 'user', '{author}'),
  ldate: line('log.date', 'date', '{date|date}'),
  ltroubles: `{if(instabilities, '${line('log.instability', 'instability', "{join(instabilities, ', ')}")}')}`,
  lobsfate: eachLine('obsfate', 'log.obsfate', 'obsolete', '{fate}'),
  lfiles: filesLine('files', 'files'),
  lfile_mods: filesLine('file_mods', 'files').replace('ui.note', 'ui.debug'),
  lfile_adds: filesLine('file_adds', 'files+').replace('ui.note', 'ui.debug'),
  lfile_dels: filesLine('file_dels', 'files-').replace('ui.note', 'ui.debug'),
  lfile_copies_switch: filesLine('file_copies_switch', 'copies').replace('log.files', 'log.copies'),
  extra: line('ui.debug log.extra', 'extra', '{key}={value|stringescape}'),
  summary: `{if(desc, '${line('log.summary', 'summary', '{desc|firstline}')}')}`,
  description: `{if(desc, '{label("ui.note log.description", "description:")}\\n{label("ui.note log.description", desc)}\\n\\n')}`,
};

const statusLines = (list: string, kind: string, letter: string, after = '') =>
  `{${list} % '{label("status.${kind}", "${letter} {file}")}\\n${after}'}`;
const COPY_LINE =
  '{ifcontains(file, file_copies_switch, "{label("status.copied", "  {get(file_copies_switch, file)}")}\\n")}';
const STATUS_FILES = `{if(files, '{label("ui.note log.files", "files:")}\\n')}${statusLines('file_mods', 'modified', 'M', COPY_LINE)}${statusLines('file_adds', 'added', 'A', COPY_LINE)}${statusLines('file_dels', 'removed', 'R')}`;
const statusLayout = (layout: ByteString) => layout.replace(/\{lfile\w+\}/g, '').replace(/\\n$/, '{lfiles}\\n');

const COMPACT_BOOKMARKS = `{if(bookmarks, '[{join(bookmarks % "{label("log.bookmark", bookmark)}", ",")}]')}`;
const COMPACT_HEAD = [
  '{label("log.changeset changeset.{phase}", rev)}',
  `{if(tags, '[{join(tags, ",")}]')}`,
  COMPACT_BOOKMARKS,
  `{if(parents, ':{join(parents % "{label("log.parent", rev)}", ",")}')}`,
  '   {label("log.node", node|short)}   {label("log.date", date|isodate)}   ',
].join('');

const changelogEntry = (heading: string, footer: string) =>
  `\\t* ${heading}{desc|fill68|tabindent|strip}\\n${footer}\\n`;
const CHANGELOG_FILES = `{if(files, "{'{join(files, ', ')}:\\n\\t'|stringify|fill68|tabindent}")}`;
const changelogNote = (list: string, note: string) =>
  `{if(${list}, "\\t* {'{join(${list}, ', ')}: ${note}.\\n'|stringify|fill68|tabindent}")}`;
const CHANGELOG_NAMES = `{if(tags, " [{join(tags, ', ')}]")}{if(branches, " <{branch}>")}`;

const xmlPaths = (list: string, action: string) => `{${list} % '<path action="${action}">{file|xmlescape}</path>\\n'}`;
const xmlEntry = (details: string) =>
  [
    '<logentry revision="{rev}" node="{node}">\\n',
    `{branches % '<branch>{branch|xmlescape}</branch>\\n'}`,
    `{bookmarks % '<bookmark>{bookmark|xmlescape}</bookmark>\\n'}`,
    `{tags % '<tag>{tag|xmlescape}</tag>\\n'}`,
    `{parents % '<parent revision="{rev}" node="{node}" />\\n'}`,
    '<author email="{author|email|xmlescape}">{author|person|xmlescape}</author>\\n',
    '<date>{date|rfc3339date}</date>\\n<msg xml:space="preserve">{desc|xmlescape}</msg>\\n',
    `${details}</logentry>\\n`,
  ].join('');
const XML_FILES = `<paths>\\n${xmlPaths('file_adds', 'A')}${xmlPaths('file_dels', 'R')}${xmlPaths('file_mods', 'M')}</paths>\\n{if(file_copies, '<copies>\\n{file_copies % '<copy source="{source|xmlescape}">{name|xmlescape}</copy>\\n'}</copies>\\n')}`;

export const STYLES = new Map<string, Style>(
  Object.entries<Style>({
    bisect: {
      ...DEFAULT,
      ...layouts('{lbisect}'),
      changeset_quiet:
        '{label("log.bisect{if(bisect, " bisect.{word(0, bisect)}")}", bisect|shortbisect)} {rev}:{node|formatnode}\\n',
      lbisect: line('log.bisect{if(bisect, " bisect.{word(0, bisect)}")}', 'bisect', '{bisect}'),
    },
    changelog: {
      header: '{date|shortdate}  {author|person}  <{author|email}>\\n\\n',
      header_verbose: `{date|isodate}  {author|person}  <{author|email}>  ({node|short}${CHANGELOG_NAMES})\\n\\n`,
      changeset: changelogEntry(CHANGELOG_FILES, `\\t[{node|short}]${CHANGELOG_NAMES}\\n`),
      changeset_quiet: changelogEntry('', '').replace('desc|', 'desc|firstline|'),
      changeset_verbose: `${changelogNote('file_adds', 'new file')}${changelogNote('file_dels', 'deleted file')}${changelogEntry(CHANGELOG_FILES, '')}`,
    },
    compact: {
      changeset: `${COMPACT_HEAD}{label("log.user", author|user)}\\n  {label("ui.note log.description", desc|firstline|strip)}\\n\\n`,
      changeset_quiet: '{label("log.changeset changeset.{phase}", rev)}:{label("log.node", node|short)}\\n',
      changeset_verbose: `${COMPACT_HEAD.replace(COMPACT_BOOKMARKS, '')}{label("log.user", author)}\\n  {label("ui.note log.description", desc)}\\n\\n`,
    },
    default: DEFAULT,
    phases: { ...DEFAULT, ...layouts('', '{lphase}') },
    status: {
      ...DEFAULT,
      ...Object.fromEntries(Object.entries(layouts()).map(([name, layout]) => [name, statusLayout(layout)])),
      lfiles: STATUS_FILES,
    },
    xml: {
      docheader: '<?xml version="1.0"?>\\n<log>\\n',
      docfooter: '</log>\\n',
      changeset: xmlEntry(''),
      changeset_verbose: xmlEntry(XML_FILES),
      changeset_debug: xmlEntry(`${XML_FILES}{extras % '<extra key="{key|xmlescape}">{value|xmlescape}</extra>\\n'}`),
    },
  }),
);
