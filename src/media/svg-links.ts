// Makes an SVG self-contained. Left to itself, the renderer would open any file that an `href` names.

import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { decodeEntities, decodePercents } from '../system/escapes.ts';
import { statIfExists } from '../system/files.ts';
import { isWithin } from '../system/paths.ts';
import { decodeText } from '../system/text.ts';
import { readImageHeader } from './image-header.ts';

export interface LinkRules {
  /** Nothing outside this folder is read. */
  readonly root: string;
  dependOn(path: string): void;
  /** Makes the error to throw. */
  fault(cause: string, remedy: string): Error;
}

const COMMENT = /<!--[\s\S]*?-->/g;
/** An entity that holds markup or other entities could smuggle in a link, or swell without limit. */
const UNSAFE_ENTITY = /<!ENTITY\s[^"'>]*(?:"[^"]*[<&]|'[^']*[<&])/;
/** XML allows no `<` in a value, so a match cannot run on and hide the next tag. */
const LINKING_TAG = /<(?:[^\s<>:]+:)?(image|feImage|use)\s(?:"[^"<]*"|'[^'<]*'|[^"'<>])*/g;
/** A quoted link that is empty, stays within the file, or holds a bitmap. */
const HARMLESS_LINK = /^.\s*(.$|#|data:image\/(png|jpe?g|gif);base64,)/;
const ATTRIBUTE = /([^\s=]+)\s*=\s*("[^"]*"|'[^']*')/g;

export function isSvg(bytes: Uint8Array): boolean {
  return /^\s*<[\s\S]*?(?<=[<:])svg[\s>]/.test(decodeText(bytes));
}

/** Puts each linked image of the project into the text itself, and refuses every other link. */
export function embedLinks(text: string, path: string, rules: LinkRules): string {
  // Line breaks stay, so that the renderer's errors give the right line.
  const bare = text.replace(COMMENT, (comment) => comment.replace(/[^\n]/g, ''));
  if (UNSAFE_ENTITY.test(bare)) {
    throw rules.fault('it defines an entity that holds markup', 'Save it as plain SVG.');
  }
  return bare.replace(LINKING_TAG, (tag, element: string) =>
    tag.replace(ATTRIBUTE, (attribute, name: string, quoted: string) => {
      if (!/(^|:)href$/.test(name) || HARMLESS_LINK.test(quoted)) return attribute;
      const link = decodeEntities(quoted.slice(1, -1)).trim();
      if (element === 'use') {
        throw rules.fault(
          `<use> cannot reach into another file, ${link}`,
          'Copy the element, or use <image>.',
        );
      }
      const [, type, data] = /^data:([^,]*),([\s\S]*)/.exec(link) ?? [];
      if (data === undefined) {
        return `${name}="${toDataUrl(readFileSync(findTarget(link, dirname(path), rules)), link, rules)}"`;
      }
      const bytes = Buffer.from(decodePercents(data), /base64\s*$/i.test(type) ? 'base64' : 'utf8');
      return `${name}="${toDataUrl(bytes, 'embedded data', rules)}"`;
    }),
  );
}

function findTarget(link: string, folder: string, rules: LinkRules): string {
  const target = resolve(folder, decodePercents(link.replace(/#.*/, '')));
  if (/^([a-z][\w+.-]+:|\/\/)/i.test(link) || !isWithin(rules.root, target)) {
    const remedy = 'Copy the image into the project, and link to it by a relative path.';
    throw rules.fault(`it links to ${link}, which is outside the project`, remedy);
  }
  rules.dependOn(target);
  if (target.includes('\0') || !statIfExists(target)?.isFile()) {
    throw rules.fault(`it links to ${link}, which is missing`, 'Links are relative to the SVG.');
  }
  return target;
}

function toDataUrl(bytes: Buffer, link: string, rules: LinkRules): string {
  const header = readImageHeader(bytes);
  if (header?.isWhole && header.format !== 'webp') {
    return `data:image/${header.format};base64,${bytes.toString('base64')}`;
  }
  if (!isSvg(bytes)) {
    throw rules.fault(
      `it links to ${link}, which is not a whole PNG, JPEG, GIF or SVG`,
      'Save that image as PNG.',
    );
  }
  const nested = decodeText(bytes);
  // The renderer would open them, and then leave them out without a word.
  if (/[<:](image|feImage)\s/.test(nested) || UNSAFE_ENTITY.test(nested)) {
    throw rules.fault(`it links to ${link}, an SVG with images of its own`, 'Link to those images directly.');
  }
  return `data:image/svg+xml;base64,${Buffer.from(nested).toString('base64')}`;
}
