// Makes an SVG self-contained. Otherwise the renderer would open any file that an `href` names.

import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Document } from '@xmldom/xmldom';
import { decodePercents } from '../../system/escapes.ts';
import { statIfExists } from '../../system/files.ts';
import { isWithin } from '../../system/paths.ts';
import { decodeText } from '../../system/text.ts';
import { isSvg, readImageHeader } from '../images/header.ts';
import { elementsNamed, type Fault, parseSvg, serialiseSvg } from './document.ts';

export interface LinkRules {
  /** Nothing outside this folder is read. */
  readonly root: string;
  dependOn(path: string): void;
  readonly fault: Fault;
}

const EMBEDDED_BITMAP = /^data:image\/(png|jpe?g|gif);base64,/;

/** Replaces each link to an image in the project with a data URL, and refuses every other link. */
export function embedLinks(document: Document, path: string, rules: LinkRules): void {
  for (const element of elementsNamed(document, 'image', 'feImage', 'use')) {
    for (const attribute of [...element.attributes].filter(({ localName }) => localName === 'href')) {
      const link = attribute.value.trim();
      if (link === '' || link.startsWith('#') || EMBEDDED_BITMAP.test(link)) continue;
      if (element.localName === 'use') {
        throw rules.fault(
          `<use> cannot reach into another file, ${link}`,
          'Copy the element, or use <image>.',
        );
      }
      const [, type, data] = /^data:([^,]*),([\s\S]*)/.exec(link) ?? [];
      const bytes =
        data === undefined
          ? readFileSync(findTarget(link, dirname(path), rules))
          : Buffer.from(decodePercents(data), /base64\s*$/i.test(type) ? 'base64' : 'utf8');
      const url = toDataUrl(bytes, data === undefined ? link : 'embedded data', rules);
      element.setAttributeNS(attribute.namespaceURI, attribute.name, url);
    }
  }
}

function findTarget(link: string, folder: string, rules: LinkRules): string {
  const target = resolve(folder, decodePercents(link.replace(/#.*/, '')));
  if (/^([a-z][\w+.-]+:|\/\/)/i.test(link) || !isWithin(rules.root, target)) {
    const remedy = 'Copy the image into the project, and link to it by a relative path.';
    throw rules.fault(`it links to ${link}, which is outside the project`, remedy);
  }
  const isPath = !target.includes('\0');
  if (isPath) rules.dependOn(target);
  if (!isPath || !statIfExists(target)?.isFile()) {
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
  const nested = parseSvg(decodeText(bytes), (cause, remedy) => rules.fault(`in ${link}, ${cause}`, remedy));
  // The renderer would open them, and then silently leave them out.
  if (elementsNamed(nested, 'image', 'feImage').length > 0) {
    throw rules.fault(`it links to ${link}, an SVG with images of its own`, 'Link to those images directly.');
  }
  return `data:image/svg+xml;base64,${Buffer.from(serialiseSvg(nested)).toString('base64')}`;
}
