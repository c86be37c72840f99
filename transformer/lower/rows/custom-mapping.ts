import type ts from 'typescript';
import { type DriverForms, driverFormsOf } from '../../../runtime/dialects/custom-types.js';
import type { RuntimeDialect } from '../../../runtime/dialects/dialect.js';
import { runtimeDialects } from '../../../runtime/dialects/index.js';
import type { CustomReading } from '../../../runtime/tables/custom.js';
import { Refusal } from '../../diagnostics/finding.js';
import { kindTraits } from '../../ir/kinds.js';
import { constantOf, FALSE, literal } from '../../ir/make.js';
import type { Constant, Node } from '../../ir/nodes.js';
import type { CustomType } from '../../model/custom/custom-type.js';
import { followed, type TypeSource } from '../../model/custom/sources.js';
import { hasBody } from '../../model/functions.js';
import { walk } from '../../model/members.js';
import { nameAt } from '../../model/names.js';
import type { Capabilities } from '../capabilities.js';
import { valid } from '../coerce.js';
import { invalid, type Lowering, quote } from '../lowering.js';
import { isScalar, type State, type Value } from '../values.js';

/** Following the `fromDriver` or the `toDriver` of a custom type, as any helper is followed. */

export const dialectFor = (database: Capabilities): RuntimeDialect =>
  runtimeDialects.find(({ title }) => title === database.title) as RuntimeDialect;

export const formsOf = (database: Capabilities, { sqlType, codec }: CustomType): DriverForms | undefined =>
  driverFormsOf(dialectFor(database).name, sqlType, codec);

/** What the runtime checks of any custom type. */
export const flagsOf = ({ fromDriver, toDriver }: CustomType, { name }: DriverForms): Omit<CustomReading, 'type'> => ({
  sql: name,
  ...(fromDriver && { from: true }),
  ...(toDriver && { to: true }),
});

/** The value of a source. What it uses of the functions around it, such as a factory's argument, is lowered with it. */
function lowerSource(
  cx: Lowering,
  outside: State,
  { node, scope }: TypeSource,
  within: readonly ts.Node[] = [],
): Value {
  const { ts } = cx;
  const variables = new Map<object, Value>();
  walk(ts, node, (use) => {
    const declaration = ts.isIdentifier(use) ? nameAt(cx, use)?.declaration : undefined;
    if (!declaration || variables.has(declaration) || !ts.findAncestor(declaration.parent, ts.isFunctionLike)) return;
    if (ts.findAncestor(declaration, (ancestor) => ancestor === node)) return;
    if (ts.isPropertyAccessExpression(use.parent) && use.parent.name === use) return;
    const source = followed(cx, { node: use, scope });
    const unknown = invalid('unknown-call', use, `uses ${quote(use)}, whose value the source does not show`);
    if (!source) return void variables.set(declaration, literal(undefined));
    const isStuck = source.node === use || within.includes(source.node);
    const value = isStuck ? unknown : orRefusal(() => lowerSource(cx, outside, source, [...within, source.node]));
    variables.set(declaration, value instanceof Refusal ? { form: 'invalid', refusal: value } : value);
  });
  const closure: State = { ...outside, variables, frame: { ...outside.frame } };
  return hasBody(cx, node) ? { form: 'function', node, closure } : cx.expression(closure, node as ts.Expression);
}

function orRefusal<T>(work: () => T): T | Refusal {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}

/** Calls a mapping. Drizzle does that outside the body, so no `try` of the body sees it throw. */
export function applyMapping(
  cx: Lowering,
  state: State,
  mapping: TypeSource,
  value: Value,
  at: ts.Node,
  thrown?: Node[],
): Value {
  const frame = { node: at, caller: state, trail: [...state.frame.trail, { name: 'a custom type', call: at }] };
  const outside: State = { ...state, frame, effect: undefined, catcher: thrown && { thrown, isTry: false } };
  return valid(cx.apply(outside, lowerSource(cx, outside, mapping), [value], at));
}

/** Gives a function that makes the translation forget what it has found since, such as a check of the time zone. */
function checkpoint({ found }: Lowering): () => void {
  const saved = Object.values(found)
    .filter((held) => held instanceof Map || held instanceof Set || Array.isArray(held))
    .map(
      (held: Map<unknown, unknown> | Set<unknown> | unknown[]) =>
        [held, Array.isArray(held) ? held.length : held.size] as const,
    );
  return () => {
    for (const [held, size] of saved) {
      if (Array.isArray(held)) held.length = size;
      else for (const key of [...held.keys()].slice(size)) held.delete(key);
    }
  };
}

/** Runs `work`. If that is refused, it leaves no trace in the builder. */
export function attempted<T>(cx: Lowering, work: () => T): T | Refusal {
  const forget = checkpoint(cx);
  const result = orRefusal(work);
  if (result instanceof Refusal) forget();
  return result;
}

const SAMPLES: Readonly<Record<string, Constant>> = { number: 1234, bigint: 1234n, string: '1234', boolean: true };

/** A call of the mapping whose result the compiler knows. The runtime repeats it with the real function. */
export function customSampleOf(
  cx: Lowering,
  state: State,
  mapping: TypeSource,
  kind: string,
  at: ts.Node,
): Pick<CustomReading, 'sample'> {
  const given = SAMPLES[kind];
  if (given === undefined) return {};
  const forget = checkpoint(cx);
  const { size } = cx.found.assumed;
  const thrown: Node[] = [];
  const result = orRefusal(() => applyMapping(cx, state, mapping, literal(given), at, thrown));
  const isSure = cx.found.assumed.size === size && thrown.every((test) => test === FALSE);
  forget();
  if (!isSure || result instanceof Refusal || !isScalar(result) || kindTraits(result.type).isBoxed) return {};
  return constantOf(result) === undefined ? {} : { sample: [given, constantOf(result)] };
}
