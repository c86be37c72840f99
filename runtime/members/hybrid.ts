import { sql } from 'drizzle-orm';
import type { HybridDecorator } from '../decorator-types.js';
import { fail, readOnly } from '../errors.js';
import { viewOf } from '../queries/expressions.js';
import { hostAdvice } from '../host-advice.js';
import type { Compared } from '../queries/hybrid-sql.js';
import { isPlain } from '../queries/operand.js';
import { findMember, findSite } from '../rows/registry.js';
import { resolve } from '../rows/resolve.js';
import { assign, type Behaviour, FOR_HAND_WRITTEN, type Link, type Scope, type Site } from '../rows/scope.js';
import type { SqlValue } from '../sql/fragment.js';
import { run } from '../sql/run.js';
import { adopt, handWrittenValue } from './adopt.js';
import { refuseCapture } from './capture.js';
import { functionDecorator } from './decorator.js';
import { functionWithSql } from './function.js';
import { handOver, handOverArgument } from './hand-written.js';
import { withRows } from './hybrid-rows.js';
import { serveSelected } from './selected.js';

type Callback = (t: object, ...args: unknown[]) => unknown;

interface HybridMember extends Behaviour {
  readonly expression?: Callback;
  readonly update?: Callback;
  readonly comparator?: Callback;
}

function notCompiled(site: Site, modifier: string): never {
  return fail(
    `${site.label} has no SQL, because its class was compiled without the transformer. ${hostAdvice()} Or write the SQL with @hybrid.${modifier}.`,
  );
}

/** An override keeps the comparator of what it overrides. */
function comparatorOf(site: Site<HybridMember> | undefined): Callback | undefined {
  return site && (site.member.comparator ?? comparatorOf(findMember(Object.getPrototypeOf(site.home), site.name)));
}

function valueOfHybrid(site: Site<HybridMember>, scope: Scope, args: readonly unknown[]): SqlValue {
  const { expression, compiled } = site.member;
  const params = compiled?.params ?? [];
  const builders = (scope.asDefined && compiled?.definition) || compiled?.get;
  if (!expression) {
    const derive = (row: Scope): SqlValue =>
      run(site, builders ?? notCompiled(site, 'expression'), row, params, args) as SqlValue;
    if (compiled?.many !== undefined) return withRows(site, scope, args, () => derive(scope));
    const isStep = scope.recursion?.name === site.name;
    // The override of a recursive method may call it with other arguments than the step has a value for.
    if (compiled?.recursesAlong === undefined)
      return derive(isStep && args.length > 0 ? { ...scope, recursion: undefined } : scope);
    if (isStep) return derive(scope);
    const link = resolve(scope, compiled.recursesAlong) as Link;
    return link.site.member.recurse!(link, site, args, derive);
  }
  const length = Math.max(args.length, params.length);
  const handed = Array.from({ length }, (_, i) => handOverArgument(site, scope, args[i], params[i]));
  const build = (row: Scope): SqlValue =>
    handWrittenValue(site, row, expression(viewOf(row, FOR_HAND_WRITTEN), ...handed));
  const value = build(scope);
  refuseCapture(site, scope, value, build);
  return value;
}

/** Runs a setter up to its first use of the row, so that a check of the value alone throws as it does on an instance. */
function tryValue({ name }: Site, { owner }: Scope, input: unknown): void {
  const stop = Symbol();
  const row: object = new Proxy(
    {},
    {
      get(_, key) {
        const method: unknown = findSite(owner, String(key))?.descriptor.value;
        if (!method) throw stop;
        return method;
      },
      set(_, key, value) {
        const site = findSite(owner, String(key));
        if (!site?.member || site.member.type === 'hybrid') site?.descriptor.set?.call(row, value);
        return true;
      },
    },
  );
  try {
    if (isPlain(input)) Reflect.set(row, name, input);
  } catch (error) {
    if (error !== stop) throw error;
  }
}

const base: HybridMember = {
  type: 'hybrid',

  resolve(site, scope, args): Compared {
    const value: Compared = valueOfHybrid(site, scope, args);
    const comparator = comparatorOf(site);
    // A hybrid that returns another does not take over its comparator.
    if (!comparator) return value.comparison ? { ...value, comparison: undefined } : value;
    const comparison: Compared['comparison'] = (_self, operator, other) =>
      adopt(
        site,
        scope,
        comparator(viewOf(scope, FOR_HAND_WRITTEN), sql.raw(operator), handOver(scope, other, site.label)),
      );
    return { ...value, comparison };
  },

  assign(site: Site<HybridMember>, scope, path, input): Scope {
    const { update, compiled } = site.member;
    if (path.length > 0 || !(update ?? site.descriptor.set)) readOnly(site.label, 'has no setter');
    if (compiled?.throws && !update) tryValue(site, scope, input);
    if (!update)
      return run(site, compiled?.set ?? notCompiled(site, 'update'), scope, compiled?.input ? [compiled.input] : [], [
        input,
      ]) as Scope;
    const list = update(
      viewOf(scope, FOR_HAND_WRITTEN),
      handOverArgument(site, scope, input, compiled?.input),
    ) as object;
    return Object.entries(list).reduce(
      (row, [key, value]) => (value === undefined ? row : assign(row, [key], value)),
      scope,
    );
  },

  load: serveSelected,
};

const modifier = (part: 'expression' | 'update' | 'comparator') => (callback: Callback) => {
  if (typeof callback !== 'function') fail(`@hybrid.${part} needs a function: @hybrid.${part}((t) => …).`);
  return functionDecorator({ ...base, [part]: callback });
};

/**
 * Makes a getter or method usable in SQL. The compiler derives the SQL from its body, and the UPDATE from its setter.
 *
 * @example
 * class Interval extends Model(intervals) {
 *   \@hybrid
 *   get length() { return this.end - this.start; }
 *   set length(value) { this.end = this.start + value; }
 * }
 */
export const hybrid = /* @__PURE__ */ (() =>
  Object.assign(functionDecorator(base), {
    expression: modifier('expression'),
    update: modifier('update'),
    comparator: modifier('comparator'),
    function: functionWithSql,
  }))() as unknown as HybridDecorator;
