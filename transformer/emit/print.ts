import { hex } from '../../runtime/dialects/common.js';
import type { Variant } from '../analysis/variants.js';
import { KIT, operandsOf, SELF, type Template, type Variable } from '../dialects/template.js';

/** Builders as JavaScript text. It is ES2015 and all ASCII, so no later step has to touch it. */

const escaped = (text: string): string =>
  text.replace(/[^ -~]/g, (character) => `\\u${hex(character.charCodeAt(0), 4)}`);

export function printData(value: unknown): string {
  if (typeof value === 'bigint') return `BigInt("${value}")`;
  if (typeof value === 'string') return escaped(JSON.stringify(value));
  if (Array.isArray(value)) return `[${value.map(printData).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return String(value);
  return printObject(Object.entries(value).map(([key, item]) => [key, printData(item)]));
}

export const printObject = (fields: readonly (readonly [string, string])[]): string =>
  `{ ${fields.map(([key, value]) => `${/^([a-z]\w*|\d)$/i.test(key) ? key : printData(key)}: ${value}`).join(', ')} }`;

/** A builder's text, the same without the shapes that it assumes, and those shapes. */
export interface Printed {
  readonly text: string;
  readonly skeleton: string;
  readonly shapes: readonly number[];
  /** What it calls of runtime/compiled.ts. It gets those as its third parameter. */
  readonly helpers: ReadonlySet<string>;
}

/** Stands around each shape until the text is whole. Any other control character has been escaped. */
const MARK = '\0';

/** A function being printed, with the constants that it declares first. */
interface Block {
  readonly declarations: string[];
  readonly depth: number;
}

/**
 * A call that is used twice becomes a constant, in the innermost function whose parameters it needs. So does each
 * argument, so that a builder that does not fit gives up before it has built anything. No constant is moved out of a
 * lazy function.
 */
export function printBuilder({ checks, result }: Variant): Printed {
  const uses = new Map<Template, number>();
  const count = (template: Template): void => {
    if (template.kind === 'data' || template.kind === 'assumed') return;
    const before = uses.get(template) ?? 0;
    uses.set(template, before + 1);
    if (before === 0) operandsOf(template).forEach(count);
  };
  [...checks, result].forEach(count);

  const top: Block = { declarations: [], depth: 0 };
  const named = new Map<Template, { name: string; needs: readonly Block[] }>([
    [SELF, { name: 't', needs: [] }],
    [KIT, { name: '$', needs: [] }],
  ]);
  const helpers = new Set<string>();
  /** The outermost block in which a constant may be declared. */
  let outermost = top;
  let depth = 0;
  let names = 0;

  const body = (block: Block, value: string): string =>
    block.declarations.length === 0 ? value : `{ ${block.declarations.join('; ')}; return ${value}; }`;

  function print(template: Template, needs: Set<Block>): string {
    const known = named.get(template);
    if (known) {
      known.needs.forEach((block) => needs.add(block));
      return known.name;
    }
    const isArgument = template.kind === 'kit' && template.method === 'arg';
    const isCall = template.kind === 'kit' || template.kind === 'helper';
    if (!isCall || (uses.get(template) === 1 && !isArgument)) return printOnce(template, needs);
    const own = new Set<Block>();
    const value = printOnce(template, own);
    const name = `v${++names}`;
    [...own]
      .reduce((inner, block) => (block.depth > inner.depth ? block : inner), outermost)
      .declarations.push(`const ${name} = ${value}`);
    named.set(template, { name, needs: [...own, outermost] });
    return print(template, needs);
  }

  function printClosure(params: readonly Variable[], inner: Template, needs: Set<Block>): string {
    const block: Block = { declarations: [], depth: ++depth };
    for (const param of params) named.set(param, { name: `p${++names}`, needs: [block] });
    const value = print(inner, needs);
    needs.delete(block);
    return `(${params.map((param) => named.get(param)?.name).join(', ')}) => ${body(block, value)}`;
  }

  function printLazy(inner: Template, needs: Set<Block>): string {
    const [outer, { size }] = [outermost, named];
    const block: Block = (outermost = { declarations: [], depth: ++depth });
    const value = print(inner, needs);
    outermost = outer;
    needs.delete(block);
    // Its constants are out of scope from here on.
    for (const template of [...named.keys()].slice(size)) named.delete(template);
    return `() => ${body(block, value)}`;
  }

  function printOnce(template: Template, needs: Set<Block>): string {
    const all = (items: readonly Template[]): string => items.map((item) => print(item, needs)).join(', ');
    switch (template.kind) {
      case 'sql': {
        const [only] = template.parts;
        if (template.parts.length === 1 && typeof only !== 'string' && !template.traits) return print(only, needs);
        const parts = template.parts.map((part) =>
          typeof part === 'string' ? escaped(part.replace(/[\\`]|\$(?=\{)/g, '\\$&')) : `\${${print(part, needs)}}`,
        );
        return `$.${template.traits ? `sqlWith(${template.traits})` : 'sql'}\`${parts.join('')}\``;
      }
      case 'kit':
        return `$.${template.method}(${all(template.args)})`;
      case 'helper':
        helpers.add(template.name);
        return `$h.${template.name}(${all(template.args)})`;
      case 'member':
        return `${print(template.of, needs)}.${template.name}${template.args ? `(${all(template.args)})` : ''}`;
      case 'closure':
        return template.isLazy ? printLazy(template.body, needs) : printClosure(template.params, template.body, needs);
      case 'array':
        return `[${all(template.items)}]`;
      case 'object':
        return printObject(template.fields.map(([key, value]) => [key, print(value, needs)]));
      case 'data':
        return printData(template.value);
      case 'assumed':
        return `${MARK}${template.shape}${MARK}`;
      case 'variable':
        throw new Error('A variable is used outside its function.');
    }
  }

  for (const check of checks) {
    const statement = print(check, new Set());
    if (!named.has(check)) top.declarations.push(statement);
  }
  const value = print(result, new Set());
  const pieces = `(t, $${helpers.size > 0 ? ', $h' : ''}) => ${body(top, value)}`.split(MARK);
  return {
    text: pieces.join(''),
    skeleton: pieces.filter((_, i) => i % 2 === 0).join(''),
    shapes: pieces.filter((_, i) => i % 2 === 1).map(Number),
    helpers,
  };
}
