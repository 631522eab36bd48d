// Errors and warnings, with the line that each is about.
import type { Diagnostic } from '../../system/diagnostic.ts';
import { byId, make } from './dom.ts';

let shown = '';

export function showDiagnostics(diagnostics: readonly Diagnostic[]): void {
  const distinct = new Map(diagnostics.map((diagnostic) => [JSON.stringify(diagnostic), diagnostic]));
  const text = [...distinct.keys()].join();
  // Redrawing would lose a selection that is being copied.
  if (text !== shown) byId('problems').replaceChildren(...[...distinct.values()].map(card));
  shown = text;
}

function card({ severity, message, remedy, file, line, column, excerpt }: Diagnostic): HTMLElement {
  const place = [file, line, column].filter((part) => part !== undefined).join(':');
  const problem = make(
    'div',
    { className: 'problem' },
    make('code', {}, place),
    make('p', {}, make('b', {}, severity), message),
  );
  problem.dataset.state = severity;
  if (excerpt !== undefined && line !== undefined) {
    // A diagnostic that points past the end of a line marks its last character.
    const at = Math.min((column ?? 1) - 1, excerpt.length - 1);
    const [word] = /^(?:'[^']*'|"[^"]*"|\S*)/.exec(excerpt.slice(at)) ?? [''];
    const number = make('span', { className: 'line' }, String(line));
    problem.append(
      make('pre', {}, number, excerpt.slice(0, at), make('mark', {}, word), excerpt.slice(at + word.length)),
    );
  }
  if (remedy) problem.append(make('p', { className: 'remedy' }, remedy));
  return problem;
}
