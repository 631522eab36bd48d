// The text of a new spec: a template, with its blanks filled and the chosen cut of video put in.
import { canonicalKey } from '../../spec/toml/keys.ts';
import { outlineToml } from '../../spec/toml/outline.ts';
import type { Size } from '../../system/geometry.ts';
import { quoteToml } from '../spec-file.ts';

/** Suggests a crop only if the video's size is known, since a crop must fit inside it. */
export function builtInTemplate(videoSize: Size | undefined): string {
  const part = (pixels: number): number => Math.ceil((pixels * 3) / 4);
  const crop = videoSize ? `# crop   = '${part(videoSize.width)}:${part(videoSize.height)}'\n` : '';
  return `title = '$TITLE'
$KEYS
# $PUBLISHED_AM

[video]
file     = '$FILE'
start    = '0:00'
duration = '3'
${crop}
[output]
fps      = 18
max_size = 'auto'

# [[caption]]
# text      = 'Hello'
# from      = 0
# to        = 2
# placement = 'bc'
`;
}

export interface Blanks {
  readonly title: string;
  readonly file: string;
  /** From each kind of link to the slug of its page. */
  readonly links: Readonly<Record<string, string>>;
  /** A TOML date and time. */
  readonly published: string;
}

/** Matches a blank such as `$TITLE`, with any `=` directly before it and any quotes directly around it. */
const BLANK =
  /(=[ \t]*)?(['"]?)\$(?:\{(TITLE|FILE|PUBLISHED_AM)\}|(TITLE|FILE|PUBLISHED_AM)\b)\2|\$(?:KEYS\b|\{KEYS\})(\n?)/g;

export function fillTemplate(template: string, { title, file, links, published }: Blanks): string {
  return template.replace(BLANK, (_, equals = '', quote, braced, bare, newline) => {
    const name: string | undefined = braced ?? bare;
    if (name === 'PUBLISHED_AM') return `${equals || 'published = '}${published}`;
    if (name !== undefined) {
      const text = name === 'TITLE' ? title : file;
      return equals + (equals || quote ? quoteToml(text) : text);
    }
    const lines = Object.entries(links).map(([kind, slug]) => {
      const key = `${kind}_fkey`;
      return `${/^[\w-]+$/.test(key) ? key : quoteToml(key)} = ${quoteToml(slug)}`;
    });
    return lines.length > 0 ? lines.join('\n') + newline : '';
  });
}

/** Whether [video] has this key. */
export function hasVideoKey(text: string, name: string): boolean {
  return outlineToml(text).entries.some(({ key }) => isVideoKey(key, name));
}

/** Sets a key of [video], or removes it, and leaves the rest of the text as it is. */
export function setVideoKey(text: string, name: string, value: string | undefined): string {
  const { entries } = outlineToml(text);
  const lines = text.split('\n');
  const entry = entries.find(({ key }) => isVideoKey(key, name));
  if (entry?.literal !== undefined) {
    const { line, column } = entry.valueAt;
    const [before, after] = [
      lines[line - 1].slice(0, column - 1),
      lines[line - 1].slice(column - 1 + entry.literal.length),
    ];
    lines.splice(line - 1, 1, ...(value === undefined ? [] : [before + quoteToml(value) + after]));
  } else if (value !== undefined) {
    const added = `${name.padEnd(8)} = ${quoteToml(value)}`;
    const last = entries.findLast(
      ({ key }) => key.length <= 2 && isVideoKey(key.slice(0, 1)) && key[1] !== 'crop',
    );
    if (!last) return `${text.trimEnd()}\n\n[video]\n${added}\n`;
    lines.splice(last.keyAt.line, 0, added);
  }
  return lines.join('\n');
}

function isVideoKey(key: readonly (string | number)[], ...names: string[]): boolean {
  return key.map((step) => canonicalKey(String(step))).join('.') === ['video', ...names].join('.');
}
