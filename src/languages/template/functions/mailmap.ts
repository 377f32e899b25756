/** A line of `.mailmap` is `[Name] <address> [[Old name] <old address>]`. `#` starts a comment. */
import { emailOf, personOf } from '../../../foundation/base/people';
import { splitLines, trim } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';

/** A rule with an empty `oldName` applies to all users of the address. An empty `name` keeps the user's. */
interface Rule {
  oldName: ByteString;
  oldEmail: ByteString;
  name: ByteString;
  email: ByteString;
}

const RULE = /^([^<#]*)<([^>]*)>(?:([^<#]*)<([^>]*)>)?/;
const NAME_WITH_ADDRESS = /^[^<]+\s<[^<>]+@[^<>]+>$/;

const tidy = (part: ByteString | undefined) => part && trim(part).replace(/[ \t]+/g, ' ');

function parseRule(line: ByteString): Rule | undefined {
  const found = RULE.exec(line);
  if (!found) return undefined;
  const [name = '', email = '', oldName = '', oldEmail] = found.slice(1).map(tidy);
  return name || oldEmail ? { name, email, oldName, oldEmail: oldEmail ?? email } : undefined;
}

/** The last rule for the name and address wins, or else the last for the address alone. */
export function applyMailmap(mailmap: ByteString, user: ByteString): ByteString {
  if (!mailmap || !NAME_WITH_ADDRESS.test(user)) return user;
  const name = personOf(user);
  const email = emailOf(user);
  const allRules = splitLines(mailmap).flatMap((line) => parseRule(line) ?? []);
  const rules = allRules.filter(({ oldEmail }) => oldEmail === email);
  const rule = rules.findLast(({ oldName }) => oldName === name) ?? rules.findLast(({ oldName }) => !oldName);
  return `${rule?.name || name} <${rule?.email ?? email}>`;
}
