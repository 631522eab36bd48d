import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileTemplate } from '../../src/spec/values/expression.ts';
import { UserError } from '../../src/system/diagnostic.ts';

const fill = (template) => compileTemplate(template)({ index: 10, t: 0.5 });

test.each([
  ['#{index:02X}0000', '#0A0000'],
  ['{50 + 40 * sin(t * pi):.1f}', '90.0'],
  ['{index / 4:d} {index:03d} {-index:04d} {t:.0%}', '3 010 -010 50%'],
  ['{-2**2} {(-2)**2} {2**3**2} {2**-1} {1 - -2**2}', '-4 4 512 0.5 5'],
  ['{-7 // 2} {-7 % 3} {2 * (3 + 4)} {(1) - (2)}', '-4 2 14 -1'],
  ['{0.1 + 0.2} {-sin(pi)} {-0.01:.1f}', '0.3 0 0.0'],
  ['{max (1, index, 3)} {clamp(index, 0, 5)} {lerp(2, 4, t)} {index > 5}', '10 5 3 1'],
  ['a {{ fill: {index} }}', 'a { fill: 10 }'],
])('%s', (template, text) => {
  expect(fill(template)).toBe(text);
});

test.each([
  ['{index', /no partner/],
  ['{}', /only arithmetic/],
  ['{1 +}', /cannot read/],
  ['{1 2}', /only arithmetic/],
  ['{2^3}', /\*\*/],
  ['{sine(t)}', /Did you mean 'sin'/],
  ['{sin(1, 2)}', /one value/],
  ['{index:q}', /no format/],
  ['{1 / (index - 10)}', /not a number when index is 10/],
  ['{process.exit(1)}', /only arithmetic/],
  ['{constructor(1)}', /no function/],
  ["{'a'}", /only arithmetic/],
])('%s is refused', (template, said) => {
  expect(() => fill(template)).toThrow(said);
});

test('any template gives text or a clear error', () => {
  const token = fc.constantFrom(...'()+-*/%,.:?[] {}1t', '**', 'sin', 'index', 'd', 'this', '1e308');
  const check = (tokens) => {
    try {
      return !/NaN|Infinity|undefined/.test(fill(`{${tokens.join('')}}`));
    } catch (thrown) {
      return thrown instanceof UserError;
    }
  };
  fc.assert(fc.property(fc.array(token, { maxLength: 7 }), check), { seed: 1, numRuns: 3000 });
  expect(check([...'('.repeat(990), 1, ...')'.repeat(990)])).toBe(true);
});
