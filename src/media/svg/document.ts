// Parses SVG as XML. The renderer is given only what was parsed here, so it cannot see a link that we missed.

import { DOMParser, type Document, type Element, XMLSerializer } from '@xmldom/xmldom';

/** Makes the error to throw. */
export type Fault = (cause: string, remedy: string) => Error;

export const CHECK_SVG = 'Check that it is well-formed SVG, with an xmlns and a size.';

const ENTITY_DECLARATION = /<!--[\s\S]*?-->|<!ENTITY\s+([^\s%]+)\s+("[^"]*"|'[^']*')/g;

export function parseSvg(text: string, fault: Fault): Document {
  let problem: string | undefined;
  const parser = new DOMParser({
    // The default follows XML 1.1, which also treats U+0085 and U+2028 as line ends.
    normalizeLineEndings: (source) => source.replace(/\r\n?/g, '\n'),
    onError(level, message, handler) {
      if (level === 'warning' && message.includes('replacement character')) return;
      const line = handler?.locator?.lineNumber;
      problem ??= line > 0 ? `${message} at line ${line}` : message;
      throw new SyntaxError(message);
    },
  });
  const expanded = expandEntities(text, fault);
  try {
    return parser.parseFromString(expanded, 'text/xml');
  } catch (thrown) {
    throw fault(problem ?? (thrown as Error).message, CHECK_SVG);
  }
}

/** Leaves out the document type, whose entities have been expanded. */
export function serialiseSvg(document: Document): string {
  return new XMLSerializer().serializeToString(document.documentElement as Element);
}

/** The elements with these local names, in any namespace. */
export function elementsNamed(document: Document, ...names: string[]): Element[] {
  return names.flatMap((name) => [...document.getElementsByTagNameNS('*', name)]);
}

/** Illustrator declares entities for namespaces and styles, and the parser does not expand them itself. */
function expandEntities(text: string, fault: Fault): string {
  if (!text.includes('<!ENTITY')) return text;
  const values = new Map<string, string>();
  for (const [, name, quoted] of text.matchAll(ENTITY_DECLARATION)) {
    if (name === undefined || values.has(name)) continue;
    // Entities within entities can grow without limit.
    if (/[<&]/.test(quoted)) throw fault('it defines an entity that holds markup', 'Save it as plain SVG.');
    values.set(name, quoted.slice(1, -1).replaceAll('"', '&quot;').replaceAll("'", '&apos;'));
  }
  return text.replace(/&([^\s&;]+);/g, (reference, name: string) => values.get(name) ?? reference);
}
