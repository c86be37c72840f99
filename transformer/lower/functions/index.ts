import type ts from 'typescript';
import { refuse } from '../../diagnostics/finding.js';
import { arrayFunctions } from './arrays.js';
import type { CallRule } from './call.js';
import { dateFunctions } from './dates.js';
import { numberFunctions } from './math.js';
import { stringFunctions } from './strings.js';

/** Every built-in function that has SQL, under its name in the language's specification. */
export const functions: Readonly<Record<string, CallRule>> = {
  ...numberFunctions,
  ...stringFunctions,
  ...dateFunctions,
  ...arrayFunctions,
};

/** The globals that a body may use, so long as they are JavaScript's own. */
export const GLOBALS: ReadonlySet<string> = new Set([
  'Math',
  'Number',
  'String',
  'Boolean',
  'BigInt',
  'Date',
  'NaN',
  'Infinity',
  'undefined',
]);

/** Says why a built-in function is not in the table. */
export function explainUnknown(key: string, at: ts.Node): never {
  const name = key.replace(/^\w+\.prototype\./, '');
  const calls = `calls ${name}()`;
  const utc = `Date.prototype.${name.replace(/^get/, 'getUTC')}`;
  if (key.startsWith('Date.prototype.get') && utc in functions) {
    refuse(
      'local-time',
      at,
      `${calls}, which depends on the process's time zone`,
      `Use ${name.replace(/^get/, 'getUTC')}()`,
    );
  }
  if (/^Date(\.prototype\.(to\w*String|getTimezoneOffset|getYear)|\.parse)?$/.test(key) && name !== 'toUTCString') {
    refuse(
      'local-time',
      at,
      `${calls}, which depends on the process's time zone`,
      'Use toISOString() or the getUTC methods',
    );
  }
  if (/^(Math\.random|crypto\.)/.test(key)) refuse('randomness', at, `${calls}, which gives another answer each time`);
  if (
    /^(console\.|Date\.prototype\.set|Array\.prototype\.(push|shift|unshift|splice|sort|reverse|fill|forEach)$)/.test(
      key,
    )
  ) {
    refuse('side-effect', at, `${calls}, which is there for its effect`);
  }
  if (/^Number\.prototype\.to/.test(key))
    refuse(
      'inexact-text',
      at,
      `${calls}, and databases round and print fractions in their own ways`,
      'Build the text from whole numbers',
    );
  return refuse('unknown-call', at, `${calls}, which has no exact SQL`, 'Use a function that docs/language.md lists');
}
