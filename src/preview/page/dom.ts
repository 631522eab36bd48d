// Making and finding elements. Text is only ever set as text.
import { clamp } from '../../system/numbers.ts';

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** Shows an element with this text, or hides it when there is none. */
export function showText(id: string, text: string | undefined): void {
  Object.assign(byId(id), { textContent: text ?? '', hidden: !text });
}

export function percent(share: number): string {
  return `${share * 100}%`;
}

/** Where a pointer is within an element, from 0 to 1 each way. */
export function pointerFraction(element: HTMLElement, event: PointerEvent): { x: number; y: number } {
  const { left, top, width, height } = element.getBoundingClientRect();
  return { x: clamp((event.clientX - left) / width, 0, 1), y: clamp((event.clientY - top) / height, 0, 1) };
}

/** Copies text, and says so in the button's title. */
export async function copyFrom(button: HTMLElement, text: string): Promise<void> {
  await navigator.clipboard.writeText(text).then(
    () => button.setAttribute('title', 'Copied'),
    () => getSelection()?.selectAllChildren(button),
  );
}
