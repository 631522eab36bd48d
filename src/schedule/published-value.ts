// Changes the `published` value of a spec and no other byte, whatever its encoding and line endings.
import { canonicalKey } from '../spec/toml/keys.ts';
import { outlineToml, type Position } from '../spec/toml/outline.ts';
import { detectEncoding } from '../system/text.ts';

/** How a file stores a character of ASCII. */
interface CodeUnit {
  readonly size: number;
  readonly isBigEndian: boolean;
}

/**
 * `change` is given the date as written, without quotes. If the spec has no date, it is given undefined, and a
 * line is added. Returns undefined if the file is not TOML.
 */
export function rewritePublished(
  bytes: Buffer,
  change: (written: string | undefined) => string,
): Buffer | undefined {
  const encoding = detectEncoding(bytes);
  const units = {
    size: Number(/^utf-(\d+)/.exec(encoding)?.[1] ?? 8) / 8,
    isBigEndian: encoding.endsWith('be'),
  };
  const { text, bomLength } = asciiViewOf(bytes, units);
  const { entries, faultAt } = outlineToml(text.replace(/\r(?!\n)/g, '\n'));
  if (faultAt) return undefined;
  const splice = (at: number, length: number, insert: string): Buffer =>
    Buffer.concat([
      bytes.subarray(0, (bomLength + at) * units.size),
      encodeAscii(insert, units),
      bytes.subarray((bomLength + at + length) * units.size),
    ]);

  const entry = entries.find(({ key }) => key.length === 1 && canonicalKey(String(key[0])) === 'published');
  if (!entry) {
    // After any opening comments, since editors look there for `#:schema`.
    const at = entries.length > 0 ? offsetOf(text, { ...entries[0].keyAt, column: 1 }) : 0;
    return splice(at, 0, `published = ${change(undefined)}${/\r\n|\r|\n/.exec(text)?.[0] ?? '\n'}`);
  }
  if (entry.literal === undefined) return undefined;
  const [, opening, written] = /^(['"\s]*)(.*?)['"\s]*$/s.exec(entry.literal) as RegExpExecArray;
  return splice(offsetOf(text, entry.valueAt) + opening.length, written.length, change(written));
}

/**
 * One character for each code unit after the byte order mark, so that offsets in the text map directly to bytes.
 * Units outside ASCII become placeholders, which is harmless because TOML's syntax is all ASCII.
 */
function asciiViewOf(bytes: Buffer, { size, isBigEndian }: CodeUnit): { text: string; bomLength: number } {
  let text = '';
  for (let at = 0; at + size <= bytes.length; at += size) {
    const unit = isBigEndian ? bytes.readUIntBE(at, size) : bytes.readUIntLE(at, size);
    text += String.fromCharCode(unit < 0x80 || unit === 0xfeff ? unit : 0x100 + (unit % 0xd000));
  }
  const bomLength = /^(\uFEFF|\u01EF\u01BB\u01BF)*/.exec(text)?.[0].length ?? 0;
  return { text: text.slice(bomLength), bomLength };
}

function encodeAscii(text: string, { size, isBigEndian }: CodeUnit): Buffer {
  const bytes = Buffer.alloc(text.length * size);
  for (let at = 0; at < text.length; at++)
    bytes[at * size + (isBigEndian ? size - 1 : 0)] = text.charCodeAt(at);
  return bytes;
}

function offsetOf(text: string, { line, column }: Position): number {
  const linesBefore = text.split(/(?<=\n|\r(?!\n))/).slice(0, line - 1);
  return linesBefore.join('').length + column - 1;
}
