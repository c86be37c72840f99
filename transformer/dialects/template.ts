import type * as compiled from '../../runtime/compiled.js';
import type { Traits } from '../../runtime/format.js';
import type { Shape } from '../../runtime/shape.js';
import type { Fragment } from '../../runtime/sql/fragment.js';
import type { Kit } from '../../runtime/sql/kit.js';

/**
 * A builder before it is JavaScript: SQL text, and the calls on the runtime's kit that fill its holes. An object that is
 * used twice is computed once.
 */
export type Template =
  | { readonly kind: 'sql'; readonly parts: readonly (string | Template)[]; readonly traits: Traits }
  | { readonly kind: 'kit'; readonly method: KitMethod; readonly args: readonly Template[] }
  /** A call of what the compiled file imports from runtime/compiled.ts. */
  | { readonly kind: 'helper'; readonly name: HelperName; readonly args: readonly Template[] }
  /** A property of a callback's argument, called if there are `args`. */
  | { readonly kind: 'member'; readonly of: Variable; readonly name: string; readonly args?: readonly Template[] }
  /** A lazy one may never be called, so nothing that it uses is computed ahead of it. */
  | {
      readonly kind: 'closure';
      readonly params: readonly Variable[];
      readonly body: Template;
      readonly isLazy?: boolean;
    }
  | { readonly kind: 'array'; readonly items: readonly Template[] }
  | { readonly kind: 'object'; readonly fields: readonly (readonly [string, Template])[] }
  | { readonly kind: 'data'; readonly value: unknown }
  /** What is assumed of an input. Builders that differ only in these are one builder. */
  | { readonly kind: 'assumed'; readonly shape: Shape }
  | Variable;

export type KitMethod = keyof Kit;

export type HelperName = keyof typeof compiled;

export interface Variable {
  readonly kind: 'variable';
}

/** The builder's `t`. */
export const SELF: Variable = { kind: 'variable' };

/** The builder's `$`. */
export const KIT: Variable = { kind: 'variable' };

export const variable = (): Variable => ({ kind: 'variable' });
export const data = (value: unknown): Template & { kind: 'data' } => ({ kind: 'data', value });
export const assumed = (shape: Shape): Template & { kind: 'assumed' } => ({ kind: 'assumed', shape });
export const array = (items: readonly Template[]): Template => ({ kind: 'array', items });
export const kit = (method: KitMethod, ...args: readonly Template[]): Template => ({ kind: 'kit', method, args });
export const helper = (name: HelperName, ...args: readonly Template[]): Template => ({ kind: 'helper', name, args });

export function closure(arity: number, body: (...params: Variable[]) => Template): Template {
  const params = Array.from({ length: arity }, variable);
  return { kind: 'closure', params, body: body(...params) };
}

export const lazy = (body: Template): Template => ({ kind: 'closure', params: [], body, isLazy: true });

/** The tag for SQL. A string in a hole is SQL text too. */
export function sql(strings: readonly string[], ...holes: readonly (string | Template)[]): Template {
  const parts: (string | Template)[] = [];
  let traits = 0;
  const push = (part: string | Template): void => {
    if (typeof part !== 'string' && part.kind === 'sql') traits |= part.traits;
    if (typeof part !== 'string') return void (part.kind === 'sql' ? part.parts.forEach(push) : parts.push(part));
    if (typeof parts.at(-1) === 'string') parts[parts.length - 1] += part;
    else if (part) parts.push(part);
  };
  strings.forEach((text, i) => {
    push(text);
    if (i < holes.length) push(holes[i]);
  });
  return { kind: 'sql', parts, traits };
}

export function operandsOf(template: Template): readonly Template[] {
  switch (template.kind) {
    case 'sql':
      return template.parts.filter((part) => typeof part !== 'string');
    case 'kit':
    case 'helper':
      return template.args;
    case 'member':
      return [template.of, ...(template.args ?? [])];
    case 'closure':
      return [template.body];
    case 'array':
      return template.items;
    case 'object':
      return template.fields.map(([, value]) => value);
    default:
      return [];
  }
}

/** Whether a template, or any within it, passes a test. */
export function someTemplate(template: Template, test: (template: Template) => boolean): boolean {
  return test(template) || operandsOf(template).some((inner) => someTemplate(inner, test));
}

/** States what some SQL does, for the runtime. */
export function having(traits: Traits, template: string | Template): Template {
  const whole = sql`${template}` as Template & { kind: 'sql' };
  return { ...whole, traits: whole.traits | traits };
}

/** A fragment of the runtime that is all text. */
export const fromFragment = ({ parts, traits }: Fragment): Template => having(traits, parts.join(''));

export const list = (items: readonly (string | Template)[], separator = ', '): Template =>
  sql(['', ...items.map((_, i) => (i < items.length - 1 ? separator : ''))], ...items);

/** Fills each `#` of one of the runtime's patterns. */
export const around = (pattern: string | undefined, operand: Template): Template =>
  pattern === undefined
    ? operand
    : list(
        pattern.split('#').flatMap((text, i) => (i ? [operand, text] : [text])),
        '',
      );

/** Without its outer parentheses, which the caller knows it to have. */
export function withoutParentheses(template: Template): Template {
  if (template.kind !== 'sql') return template;
  const parts = [...template.parts];
  const last = parts.length - 1;
  if (
    typeof parts[0] !== 'string' ||
    !parts[0].startsWith('(') ||
    typeof parts[last] !== 'string' ||
    !parts[last].endsWith(')')
  )
    return template;
  parts[0] = parts[0].slice(1);
  parts[last] = (parts[last] as string).slice(0, -1);
  return { ...template, parts };
}
