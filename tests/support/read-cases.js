// Tables of cases for the three languages. A test checks that they cover all that real hg documents.
import { cases } from './words.js';

export const REVSETS = cases`
  3
  -2
  null
  .
  tip
  stable
  release-1
  local-tag
  "old-line"
  feature
  2:5
  5:2
  :3
  12:
  :
  null:2
  -3:-1
  2::7
  3..10
  ::5
  10::
  null::2
  not 3:9
  !(1 + 2)
  5:1 and 2:4
  2:4 & 5:1
  7 or 3 | 5 + 3
  0:6 - 2 - 4
  7 % 4
  12%
  6^
  6^0
  6^1
  6^2
  0^
  0^1
  5^2
  6^:8
  6^::
  7~3
  7~99
  3~-1
  "sta" ## "ble"
  reverse(0:5) and (1 + 3 + 2)
  (4 + 1 + 3) and 0:5
  keyword(bug) and 12:0
  0:9 and reverse(all())
  9:0 and sort(all(), user)
  (2 + 1) - 5 or reverse(6:8)
  adds("src/**")
  adds("set:exec()")
  all()
  ancestor(10, 12)
  ancestor(8 + 10 + 13)
  ancestor()
  ancestors(6)
  ancestors(12, 2)
  ancestors(depth=0, set=6 + 9)
  author(ONE)
  user("re:^T.st")
  author("TÉST")
  bisect(good)
  bisect(range)
  bisect(untested)
  bisect(pruned)
  bisect(goods) + bisect(bads)
  bisect(ignored)
  bookmark()
  bookmark(other)
  bookmark(.)
  bookmark("re:^f")
  branch(stable)
  branch(8)
  branch("re:l.ne")
  branchpoint()
  children(1 + 4)
  children(null)
  closed()
  commonancestors(10 + 12)
  conflictlocal()
  conflictother()
  contains(copy.txt)
  contains("glob:**.c") and not contains("path:src/main.c")
  converted()
  date("2008-03")
  date("<Feb 2008")
  date(">2008-06-01 12:00 +0200")
  date("2008-02-01 to 2008-04-30")
  date(2008)
  date(-99999)
  desc(bug)
  desc("re:(?i)^bug\\b")
  descendants(4)
  descendants(1, 2)
  destination()
  destination(10)
  diffcontains(twenty)
  diffcontains("re:t[w]o|^41$")
  draft()
  expectsize(0:2, 3)
  expectsize(0:2, 2:)
  extra(close)
  extra(branch, "re:st")
  file("**.txt")
  file("set:size('>100k')")
  filelog(src/lib/numbers.txt)
  filelog("glob:*.txt")
  first(5:1)
  first(all(), 3)
  follow()
  follow(src/app.c)
  follow("glob:*.txt", 4)
  followlines(src/app.c, 3:4)
  followlines(src/lib/numbers.txt, 38:40, startrev=0, descend=True)
  grep(r"(?P<n>[a-z])(?P=n).*\Z")
  grep("[A-Z]{3}")
  head()
  heads(0:6)
  hidden()
  id(ffffffffff)
  id(123456)
  keyword(numbers)
  keyword(NAÏVE)
  last(all(), 3)
  last(5:1)
  limit(all(), 3, 2)
  9:0 and limit(all(), 3)
  matching(3)
  matching(4, "branch")
  matching(10, "diff summary")
  matching(0, "phase parents substate")
  max(2:5)
  merge()
  min(5:2)
  modifies("glob:src/*.c")
  named(tags)
  named("re:^bo")
  nodefromfile(".hg/nodes")
  none()
  only(12)
  only(10, 6)
  origin()
  outgoing(".hg/peer")
  p1(6)
  p1()
  p2(6)
  p2()
  parents(6 + 9)
  parents()
  present(nowhere) + 1
  public()
  remote(tip, ".hg/peer")
  removes(empty)
  rev(3) + rev(99) + rev(-1)
  reverse(2:5)
  revset(first(3))
  roots(4:10)
  secret()
  sort(all(), "-user date")
  sort(all(), "branch -rev")
  sort(all(), desc)
  sort(all(), node)
  sort(all(), topo)
  sort(all(), -topo)
  sort(all(), topo, topo.firstbranch=9)
  sort(sort(all(), random, random.seed=3))
  subrepo()
  tag()
  tag(v1.0)
  tag("re:^v")
  wdir()
  ::wdir()
  11:wdir()
`;

export const BAD_REVSETS = cases`
  nowhere
  9999999
  1 2
  1 and
  (1
  ()
  "unterminated
  1 @@ $
  ancestrs(1)
  qqqq()
  1, 2
  a=b
  ::
  ""
  6^3
  6~x
  1~-1
  -merge()
  1 ## all()
  all(1)
  author()
  limit(all(), x)
  limit(all(), -1)
  limit(all(), 1, 2, 3)
  limit(all(), z=1)
  limit(all(), set=1)
  sort(all(), bogus)
  sort(all(), "topo rev")
  date(whenever)
  date(">")
  grep("(")
  tag("re:[")
  tag(missing)
  bookmark(missing)
  branch("literal:missing")
  named(missing)
  expectsize(0:2, 5)
  expectsize(0:2, 5:7)
  matching(1, bogus)
  followlines(src/app.c, 3:400)
  followlines(src/app.c, 4:2)
  bisect(bogus)
  bundle()
  file("../outside")
`;

export const TEMPLATES = cases`
  {rev} {node} {negrev} {branch} {branches} {phase} {phaseidx} {index}
  {author} {user} {date} {desc}
  {activebookmark}:{bookmarks}:{bookmarks % "{bookmark}={active} "}:{tags}
  {bisect}:{bisect|shortbisect}
  {changessincelatesttag} {latesttag} {latesttagdistance}
  {children}:{children % "[{child}]"}:{parents}:{parents % "{rev}/{desc|count} "}
  {p1} {p2} {p1.rev} {p2.node} {p1.p1.branch} {p1rev} {p2node}
  {diffstat}
  {extras}:{join(extras, ",")}:{extras % "{key}>{value} "}:{extras.branch}:{get(extras, "close")}
  {files}:{file_adds}:{file_dels}:{file_mods}
  {files % "{path} {file} {status} {size} {index};"}
  {file_copies}:{file_copies % "{name}<{source} "}:{file_copies_switch}:{join(file_copies, "+")}
  {graphnode} {graphwidth} {termwidth} {verbosity} {reporoot} {subrepos} {manifest} {manifest.rev}
  {namespaces % "{namespace}:{names}:{builtin}:{colorname} "}:{namespaces.tags}
  {onelinesummary}
  {peerurls}:{peerurls % "{name}>{url} "}:{peerurls.default}:{peerurls.default.pushurl}
  {nosuchkeyword}:\{literal} \t\x41\101 {"nested {rev} {'deep {rev}'}"} {r'raw\n{rev}'}
  {desc|addbreaks}:{desc|escape}:{desc|firstline}:{desc|fill68}:{desc|fill76}:{desc|tabindent}
  {date|age} {date|hgdate} {date|isodate} {date|isodatesec} {date|rfc3339date} {date|rfc822date} {date|shortdate} {date|date}
  {files % "{file|basename} {file|dirname} {file|stripdir} {file|slashpath} {file|urlescape} {file|revescape};"}
  {files|commondir}:{files|count}:{desc|count}:{tags|reverse}:{files|stringify|count}
  {author|domain}:{author|email}:{author|emailuser}:{author|person}:{author|user}:{author|obfuscate}
  {author|upper}:{author|lower}:{author|utf8}:{author|hex}:{node|short}:{tags|nonempty}
  {desc|json} {files|json} {date|json} {extras|json} {rev|json} {parents|json} {file_copies|json} {latesttag|json}
  {desc|cbor}{files|cbor}{rev|cbor}{extras|cbor}{date|cbor}
  {desc|splitlines % "> {line}\n"}
  {config("paths", "default")} {config("a", "b", "none")} {configbool("a", "b", true)} {configint("a", "b", 7)} {configbool("a", "b")}
  {date(date, "%a %A %b %B %d %e %H %I %j %m %M %p %S %U %w %W %y %Y %z %% %-d %F %T %G-%V %c")}
  {localdate(date)|isodate} {localdate(date, "+0530")|isodate} {localdate(date, 3600)} {localdate(date, "UTC")|hgdate}
  {dict(rev, node|short, b=branch)} {dict(rev, t=tags)|json} {dict(a=1) % "{key}{value}"}
  {diff()}
  {diff("**.txt", "copy.txt")}
  {files("**.c")}:{join(files("set:exec()"), ",")}
  {fill(desc, 20, "1> ", "2> ")}
  {filter(desc|splitlines)|count} {filter(files, startswith("src", file))} {filter(extras, ifeq(key, "branch", "", "x"))}
  {if(tags, "y", "n")}{if(rev, "y")}{if(false, "y", "n")}{if(True, "y")}{if("", "y", "n")}
  {ifcontains("a", desc, "y", "n")}{ifcontains(rev, revset("merge()"), "M")}{ifcontains("run", files, "R")}{ifcontains("close", extras, "C")}
  {ifeq(branch, "default", "trunk", branch)}{ifeq(rev, 3, "!")}
  {indent(desc, "  ")}:{indent(desc, "> ", "* ")}
  {join(tags, ", ")}:{join(files % "<{file}>", "|")}:{join("abc", "-")}
  {label("red", rev)}{label(log, "")}
  {latesttag("re:^v") % "{tag} {distance} {changes}"}
  {mailmap(author)}
  {max(revset("::%d", rev))} {min(revset("::%d", rev)) % "{node|short}"} {max(branch)} {max(extras)}
  {mod(rev, 3)} {rev + 2 * 3} {(rev - 7) / 2} {-rev} {mod(0 - rev, 4)}
  {pad(rev, 5)}|{pad(rev, 5, "0", True)}|{pad(author, 8, truncate=True)}|{pad(author, 30, fillchar=".", left=true)}
  {relpath("src/app.c")}
  {revset("parents(%d)", rev) % "{rev}:{branch} "}{revset("branch(%s) and head()", branch)}
  {rstdoc(desc, "plain")}
  {search(r"(?P<word>[a-z]+) (\w+)", desc) % "{0}/{word}/{2}"}{if(search("zzz", desc), "y", "n")}
  {separate(" | ", rev, tags, "", bookmarks)}
  {shortest(node)} {shortest(node, 1)} {shortest(node, 8)} {shortest("zz")}
  {startswith("Fix", desc)}
  {strip("  x  ")}{strip(branch, "dst")}
  {sub(r"(\w)(\w+)", r"\2\1", desc)}{sub("^", ">", branch)}{sub("x*", "-", branch)}
  {subsetparents(rev, revset("0 + 1 + 4 + 7 + 12 + 10"))}
  {word(0, desc)} {word(-1, desc)} {word(9, desc)} {word(1, author, "<")}
`;

export const BAD_TEMPLATES = cases`
  {rev
  {"open}
  {rev rev}
  {rev@}
  {}
  {nofunction()}
  {rev|nofilter}
  {if()}
  {pad(rev)}
  {pad(rev, x)}
  {pad(rev, 3, "ab")}
  {word(x, desc)}
  {desc|isodate}
  {rev|count}
  {desc % "x"}
  {rev.x}
  {get(rev, "x")}
  {rev / 0}
  {desc + 1}
  {sub("(", "", desc)}
  {dict(1)}
  {rev, node}
  {revset("nowhere")}
  {max(rev)}
`;

export const FILESETS = cases`
  **.txt
  not **.txt and not path:a-folder-with-a-long-name
  (*.txt or run) - copy.txt
  added()
  binary()
  clean() and *.txt
  copied()
  deleted()
  encoding(ascii) and tracked()
  not encoding("UTF-8")
  eol(dos)
  eol(unix) and src/**
  exec()
  grep("^4[12]") and tracked()
  hgignore()
  ignored()
  missing()
  modified()
  not portable()
  removed()
  resolved()
  revs(4, exec() or added())
  size(">1k")
  size("<= 6")
  size("0.1k - 1k")
  size(136k)
  status(0, 5, removed())
  subrepo()
  symlink()
  tracked() and re:.*c
  unknown()
  unresolved()
  addd()
  size(big)
  a, b
  nokind:x
  "open
`;
