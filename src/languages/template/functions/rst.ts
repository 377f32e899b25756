/** The common part of reStructuredText: paragraphs, bullet lists, literal blocks and ``literals``. */
import type { Encoding } from '../../../foundation/base/encoding';
import { trim, trimEnd } from '../../../foundation/base/strings';
import type { ByteString } from '../../../foundation/base/types';
import { wrap } from '../../../foundation/base/wrap';
import { escapeHtml, indentLines } from '../text';

interface Block {
  kind: 'paragraph' | 'item' | 'literal';
  text: ByteString;
}

const TEXT_WIDTH = 80;
const BULLET = /^[-*] /;

/** Blank lines, or the line break between two items of a list. */
const BLOCK_BREAK = /\n(?:[ \t]*\n)+|(?<=(?:^|\n)[-*] .*(?:\n +.*)*)\n(?=[-*] )/;

function dedent(text: ByteString): ByteString {
  const [indent] = /^ */.exec(text)!;
  return trimEnd(text).replace(new RegExp(`^${indent}`, 'gm'), '');
}

/** An indented block after `::` is literal. */
function parseBlocks(source: ByteString): Block[] {
  const texts = source.split(BLOCK_BREAK).filter((text) => trim(text));
  return texts.map((text, index) => {
    if (BULLET.test(text)) return { kind: 'item', text };
    if (/^\s/.test(text) && texts[index - 1]?.endsWith('::')) return { kind: 'literal', text: dedent(text) };
    return { kind: 'paragraph', text };
  });
}

const quoteLiterals = (text: ByteString) => text.replaceAll('``', '"');

/** A closing `::` becomes one colon, or nothing if it stands apart. */
function inOneLine(text: ByteString): ByteString {
  const line = trim(text).replace(/\s*\n\s*/g, ' ');
  return quoteLiterals(line.replace(/(\s::|(?<=:):)$/, ''));
}

function blockToHtml({ kind, text }: Block, index: number, blocks: Block[]): ByteString {
  if (kind === 'literal') return `<pre>\n${escapeHtml(text)}\n</pre>\n`;
  if (kind === 'paragraph') return `<p>\n${escapeHtml(quoteLiterals(trim(text)))}\n</p>\n`;
  const opening = blocks[index - 1]?.kind === 'item' ? '' : '<ul>\n';
  const closing = blocks[index + 1]?.kind === 'item' ? '' : '</ul>\n';
  return `${opening} <li> ${escapeHtml(inOneLine(text.replace(BULLET, '')))}\n${closing}`;
}

export function rstToHtml(source: ByteString): ByteString {
  return parseBlocks(source).map(blockToHtml).join('');
}

function blockToText({ kind, text }: Block, encoding: Encoding): ByteString {
  if (kind === 'literal') return indentLines(text, '  ', '  ');
  return wrap(inOneLine(text), TEXT_WIDTH, encoding, '', kind === 'item' ? '  ' : '');
}

export function rstToText(source: ByteString, encoding: Encoding): ByteString {
  const texts = parseBlocks(source).map((block, index, blocks) => {
    const continuesList = block.kind === 'item' && blocks[index - 1]?.kind === 'item';
    const gap = index === 0 || continuesList ? '' : '\n';
    return `${gap}${blockToText(block, encoding)}\n`;
  });
  return texts.join('');
}
