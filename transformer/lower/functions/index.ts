import type ts from 'typescript';
import { refuse } from '../../diagnostics/finding.js';
import { arrayFunctions } from './arrays.js';
import type { CallRule } from './call.js';
import { dateFunctions } from './dates.js';
import { listFunctions } from './lists.js';
import { numberFunctions } from './math.js';
import { objectFunctions } from './objects.js';
import { patternFunctions } from './patterns.js';
import { stringFunctions } from './strings.js';

/** Every built-in function that has SQL, under its name in the language's specification. */
export const functions: Readonly<Record<string, CallRule>> = {
  ...numberFunctions,
  ...stringFunctions,
  ...dateFunctions,
  ...arrayFunctions,
  ...listFunctions,
  ...objectFunctions,
  ...patternFunctions,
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
  if (/^Date(\.prototype\.(to\w*String|getYear))?$/.test(key) && name !== 'toUTCString')
    refuse(
      'local-time',
      at,
      `${calls}, whose text depends on the process's language or time zone`,
      'Use toISOString(), or build the text from getFullYear() and its like',
    );
  if (name === 'localeCompare' || /^toLocale/.test(name))
    refuse(
      'unknown-call',
      at,
      `${calls}, which depends on the process's language`,
      name === 'localeCompare'
        ? 'Compare with < and >'
        : `Use ${/Case/.test(name) ? name.replace('Locale', '') : 'toFixed'}()`,
    );
  if (/^(Math\.random|crypto\.)/.test(key)) refuse('randomness', at, `${calls}, which gives another answer each time`);
  if (/^(console\.|Array\.prototype\.(splice|fill|forEach)$)/.test(key)) {
    refuse(
      'side-effect',
      at,
      `${calls}, which is there for its effect`,
      name === 'splice' ? 'Use slice() or filter()' : 'Remove it',
    );
  }
  if (/^Number\.prototype\.to/.test(key))
    refuse('inexact-text', at, `${calls}, and databases round and print fractions in their own ways`, 'Use toFixed()');
  return refuse(
    'unknown-call',
    at,
    `${calls}, which has no exact SQL`,
    'Use a function that docs/language.md lists, or wrap the call in a hybrid.function',
  );
}
