// Errors and warnings, with the line that each is about.
import type { JSX } from 'preact';
import type { Diagnostic } from '../../../system/diagnostic.ts';
import { gifView } from '../store/gif.ts';
import { project } from '../store/project.ts';
import { view } from '../store/view.ts';

export function Problems(): JSX.Element {
  const own = view.value === 'site' ? project.value?.siteDiagnostics : gifView.value?.detail.diagnostics;
  const all = [...(project.value?.diagnostics ?? []), ...(own ?? [])];
  const distinct = new Map(all.map((diagnostic) => [JSON.stringify(diagnostic), diagnostic]));
  return (
    <div id="problems" aria-live="polite">
      {[...distinct].map(([key, diagnostic]) => (
        <Problem key={key} diagnostic={diagnostic} />
      ))}
    </div>
  );
}

function Problem({ diagnostic }: { diagnostic: Diagnostic }): JSX.Element {
  const { severity, message, remedy, file, line, column, excerpt } = diagnostic;
  return (
    <div class="problem" data-state={severity}>
      <code>{[file, line, column].filter((part) => part !== undefined).join(':')}</code>
      <p>
        <b>{severity}</b>
        {message}
      </p>
      {excerpt !== undefined && line !== undefined && (
        <Excerpt text={excerpt} line={line} column={column ?? 1} />
      )}
      {remedy && <p class="remedy">{remedy}</p>}
    </div>
  );
}

function Excerpt({ text, line, column }: { text: string; line: number; column: number }): JSX.Element {
  const { from, to } = markedRange(text, column);
  return (
    <pre>
      <span class="line">{line}</span>
      {text.slice(0, from)}
      <mark>{text.slice(from, to)}</mark>
      {text.slice(to)}
    </pre>
  );
}

/** The word or quoted value at a column. A column past the end of the line gives its last character. */
export function markedRange(line: string, column: number): { from: number; to: number } {
  const from = Math.max(0, Math.min(column - 1, line.length - 1));
  const [word] = /^(?:'[^']*'|"[^"]*"|\S*)/.exec(line.slice(from)) ?? [''];
  return { from, to: from + word.length };
}
