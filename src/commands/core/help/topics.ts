import { byKey } from '../../../foundation/base/collections';
import { filesetPredicates } from '../../../languages/fileset/predicates';
import { allPredicates } from '../../../languages/revset/predicates/index';
import { DEEPEST_NESTING } from '../../../languages/syntax/parser';
import { templateFunctions } from '../../../languages/template/compile';
import { templateFilters } from '../../../languages/template/filters';
import { allKeywords } from '../../../languages/template/templater';
import { EXTENSIONS } from '../../framework/extension-set';
import { isSettingWanted, settingSections } from './settings';
import type { Table, Topic } from './topic';

function documented(entries: Iterable<[string, { summary: string; usage?: string }]>, isCalled: boolean): Table {
  return [...entries]
    .filter(([, { summary }]) => summary)
    .sort(byKey)
    .map(([name, { summary, usage = '' }]) => [isCalled ? `${name}(${usage})` : name, summary]);
}

const SET_OPERATORS: Table = [
  ['not x, !x', 'All but x.'],
  ['x and y, x & y', 'What is in both.'],
  ['x or y, x | y, x + y', 'What is in either.'],
  ['x - y', 'What is in x but not in y.'],
];

export const TOPICS: Topic[] = [
  { names: ['config', 'hgrc'], title: 'Settings', sections: settingSections, isWanted: isSettingWanted },
  {
    names: ['urls'],
    title: 'Naming other repositories',
    sections: () => [
      [
        'Locations',
        [
          ['PATH, file:PATH', 'A repository or a bundle in the same file system.'],
          ['union:PATH+OTHER', 'The changesets of two repositories together, to read.'],
          ['http[s]://[USER[:PASSWORD]@]HOST/PATH', "A server such as 'hg serve'."],
          ['static-http[s]://HOST/PATH', 'A folder with .hg in it on a static host; read-only.'],
          ['NAME', 'A location in [paths].'],
          ['LOCATION#NAME', 'Only that branch, tag or bookmark.'],
        ],
      ],
      `A page can reach another origin only if that sends CORS headers, and 'hg serve' sends none. Put a reverse proxy before
      it that answers OPTIONS requests itself, and adds Access-Control-Allow-Origin with the page's origin,
      Access-Control-Allow-Headers with "Authorization, *", and Access-Control-Expose-Headers with WWW-Authenticate.

      A password comes from the URL, from [auth] (NAME.prefix, NAME.username, NAME.password and NAME.schemes), or from a
      question. A server that sends nothing for http.timeout seconds, usually 120, is given up.`,
    ],
  },
  {
    names: ['bundlespec'],
    title: 'Kinds of bundle',
    sections: () => [
      'A kind is COMPRESSION-VERSION, or one of the two. The compressions are none, gzip, bzip2 and zstd, and the versions v1, v2 and v3. v3 is v2 with cg.version=03 and phases=yes.',
      [
        'Options of v2 and v3, each after ";"',
        [
          ['cg.version=01|02|03', 'The format of the changegroup.'],
          ['changegroup=no', 'Leave the changesets out.'],
          ['stream=v2', 'The whole store as it is, in place of changesets. The version streamv2 says the same.'],
          ['phases=yes', 'Include phases.'],
          ['obsolescence=yes', 'Include obsolescence markers.'],
          ['revbranchcache=no, tagsfnodescache=no', 'Leave a cache out.'],
        ],
      ],
    ],
  },
  {
    names: ['revisions', 'revs', 'revsets', 'revset', 'multirevs', 'mrevs'],
    title: 'Naming changesets',
    sections: (ui) => [
      `A changeset is named by its number (negative ones count from the end), the start of its hash, a bookmark, a tag
      or a branch. "." is the working directory's parent, "tip" the newest changeset, and "null" the empty one before
      the first.

      A revset combines such names with operators and predicates, nested at most ${DEEPEST_NESTING} deep. Put odd names in quotes;
      r'...' keeps backslashes. A pattern is literal text, or a Python regular expression after "re:". The
      [revsetalias] section defines names and predicates of your own, such as mine(n) = last(user(me), n).`,
      [
        'operators',
        [
          ...SET_OPERATORS,
          ['x::y, x..y', 'Descendants of x that are ancestors of y. Either side may be left out.'],
          ['x:y', 'The numbers from x to y. Either side may be left out.'],
          ['x % y', 'Ancestors of x that are not ancestors of y.'],
          ['x^n', 'The first or second parent. x^ is x^1.'],
          ['x~n', 'The ancestor n first parents back.'],
          ['x ## y', 'Two strings joined.'],
          [
            'x#generations[n]',
            'Descendants n steps away, or ancestors if n is negative. n may be a range, or left out.',
          ],
        ],
      ],
      ['predicates', documented(allPredicates(ui), true)],
    ],
  },
  {
    names: ['templating', 'templates', 'template', 'style'],
    title: 'Templates',
    sections: (ui) => [
      `A template is text with expressions in braces: -T '{rev} {desc|firstline}\\n'. -T also takes json, cbor, a style
      (see -T list), a map file, or a name from the [templates] section. [templatealias] defines keywords and functions.`,
      [
        'operators',
        [
          ['x|f', 'The same as f(x).'],
          ['list % "text"', 'The template for each member.'],
          ['x.name', 'A field or a member of a dictionary.'],
          ['+ - * /', 'Arithmetic on whole numbers.'],
        ],
      ],
      ['keywords', documented(allKeywords(ui), false)],
      ['filters', documented(templateFilters, false)],
      [
        'functions',
        documented([...templateFunctions, ['dict', { usage: '[key=]value, ...', summary: 'A dictionary.' }]], true),
      ],
    ],
  },
  {
    names: ['filesets', 'fileset'],
    title: 'Choosing files by their properties',
    sections: () => [
      `A pattern that starts with "set:" is an expression over globs and predicates: hg files "set:**.c and size('>10k')".`,
      ['operators', SET_OPERATORS],
      ['predicates', documented(filesetPredicates, true)],
    ],
  },
  {
    names: ['patterns'],
    title: 'File patterns',
    sections: () => [
      `A plain name is a file or folder, seen from the current folder. For -I and -X it is a glob. In a glob, * stays
      within a folder, ** crosses folders, and {a,b} is a choice.`,
      [
        'kinds',
        [
          ['path:', 'A file or folder, from the root.'],
          ['filepath:', 'Exactly one file, from the root.'],
          ['rootfilesin:', 'The files directly in a folder, from the root.'],
          ['glob:', 'A glob from the current folder.'],
          ['rootglob:', 'A glob from the root.'],
          ['re:', 'A Python regular expression, matched from the root.'],
          ['listfile:, listfile0:', 'The patterns in a file, one a line or separated by NUL.'],
          ['include:, subinclude:', "The patterns in a file like .hgignore; with subinclude, from that file's folder."],
          ['set:', "A fileset. See 'hg help filesets'."],
        ],
      ],
    ],
  },
  {
    names: ['hgignore', 'ignore'],
    title: 'Ignoring files',
    sections: () => [
      `Each line of .hgignore is a pattern for files that status and add should pass over. It may match at any depth,
      and is a regular expression until a line says "syntax: glob", "syntax: rootglob" or "syntax: filepath". # starts a comment.
      ui.ignore names further files.`,
    ],
  },
  {
    names: ['extensions'],
    title: 'Extensions',
    sections: (ui) => [
      'The line "NAME =" under [extensions] in an hgrc enables one, and "NAME = !" disables it again.',
      ['extensions', documented(EXTENSIONS.of(ui.host).builtIn, false)],
    ],
  },
  {
    names: ['dates'],
    title: 'Dates',
    sections: () => [
      `Dates look like "2006-12-06 13:18:29", "Dec 6 13:18 -0600", "12/6/06", "3:39pm", "today", "yesterday" or "now",
      or are seconds since 1970 and an offset west of UTC: "1165411109 0". The time zone is the local one unless given.`,
      [
        'ranges',
        [
          ['DATE', 'All of that day, month or year.'],
          ['<DATE, >DATE', 'Up to it, or from it on.'],
          ['DATE to DATE', 'Both included.'],
          ['-DAYS', 'The last so many days.'],
        ],
      ],
    ],
  },
];
