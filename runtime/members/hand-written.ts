import { is, Param, Placeholder } from 'drizzle-orm';
import { viewOf } from '../queries/expressions.js';
import type { Parameter } from '../format.js';
import { kindOfValue } from '../kinds.js';
import { present } from '../queries/hybrid-sql.js';
import { isPlain, objectScope, operand, unwrap } from '../queries/operand.js';
import { FOR_HAND_WRITTEN, isScope, type Scope, type Site } from '../rows/scope.js';
import { NULLISH } from '../shape.js';
import { parameterOf } from '../sql/bind.js';
import type { SqlValue } from '../sql/fragment.js';
import { tableOf } from '../tables/table.js';

/** A value for hand-written SQL. A bound string gets no cast, so that it can meet an enum or a uuid. */
export function handOver(scope: Scope, value: SqlValue, label: string): unknown {
  const isBare = value.kind === 'string' && value.source && value.parts.some((part) => is(part, Param));
  return present(scope, isBare ? { ...value, exposed: { fragment: parameterOf(value) } } : value, label, false);
}

/** A caller's argument, as hand-written SQL gets it. Without the transformer there is no `parameter` to go by. */
export function handOverArgument(site: Site, scope: Scope, input: unknown, parameter: Parameter | undefined): unknown {
  const resolved = unwrap(input);
  if (resolved && isScope(resolved))
    return resolved.composite?.present(FOR_HAND_WRITTEN) ?? viewOf(resolved, FOR_HAND_WRITTEN);
  const [name = 'An argument', declared = isPlain(input) ? kindOfValue(input) : 'other'] = parameter ?? [];
  const label = `'${name}' of ${site.label}`;
  if (declared === 'list' || Array.isArray(input) || (!parameter && is(input, Placeholder))) return input;
  if (typeof input === 'object' && input && isPlain(input) && (declared === 'row' || tableOf(input))) {
    return viewOf(objectScope(scope, input, label), FOR_HAND_WRITTEN);
  }
  return handOver(
    scope,
    operand(scope, input, declared === 'row' ? 'other' : declared, parameter?.[2] ?? NULLISH, label),
    label,
  );
}
