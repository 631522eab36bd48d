// Changes the `published` value of a spec and no other byte, whatever its encoding and line endings.
import { canonicalKey } from '../spec/toml/keys.ts';
import { outlineToml, type Position } from '../spec/toml/outline.ts';
import { detectEncoding } from '../system/text.ts';

/** How a file stores a character of ASCII. */
interface Units {
  readonly size: number;
  readonly isBigEndian: boolean;
}

/**
 * `change` is given the date as written, without quotes; nothing if there is none, and then a line is
 * added. The result is missing if the file is not TOML.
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
  const { text, markLength } = shadowOf(bytes, units);
  const { entries, faultAt } = outlineToml(text.replace(/\r(?!\n)/g, '\n'));
  if (faultAt) return undefined;
  const splice = (at: number, length: number, insert: string): Buffer =>
    Buffer.concat([
      bytes.subarray(0, (markLength + at) * units.size),
      encodeAscii(insert, units),
      bytes.subarray((markLength + at + length) * units.size),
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

/** One character for each code unit after the byte order mark. Only the ASCII in it is true, which is all TOML needs. */
function shadowOf(bytes: Buffer, { size, isBigEndian }: Units): { text: string; markLength: number } {
  let text = '';
  for (let at = 0; at + size <= bytes.length; at += size) {
    const unit = isBigEndian ? bytes.readUIntBE(at, size) : bytes.readUIntLE(at, size);
    text += String.fromCharCode(unit < 0x80 || unit === 0xfeff ? unit : 0x100 + (unit % 0xd000));
  }
  const markLength = /^(\uFEFF|\u01EF\u01BB\u01BF)*/.exec(text)?.[0].length ?? 0;
  return { text: text.slice(markLength), markLength };
}

function encodeAscii(text: string, { size, isBigEndian }: Units): Buffer {
  const bytes = Buffer.alloc(text.length * size);
  for (let at = 0; at < text.length; at++)
    bytes[at * size + (isBigEndian ? size - 1 : 0)] = text.charCodeAt(at);
  return bytes;
}

function offsetOf(text: string, { line, column }: Position): number {
  const linesBefore = text.split(/(?<=\n|\r(?!\n))/).slice(0, line - 1);
  return linesBefore.join('').length + column - 1;
}
