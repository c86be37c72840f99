import { basename } from 'node:path';
import { sql } from 'drizzle-orm';
import type ts from 'typescript';
import { evaluate, initializerOf } from '../model/constants.js';
import { type Context, nameOf, symbolAt, unwrapped } from '../model/context.js';
import { declarationsOf, exportedNamesOf } from '../model/types.js';

/** Thrown for an expression whose value only running the program would tell. */
export class Unreadable extends Error {
  constructor(node: ts.Node) {
    const file = node.getSourceFile();
    const place = `${basename(file.fileName)}:${file.getLineAndCharacterOfPosition(node.getStart()).line + 1}`;
    super(`The source does not show what ${node.getText().replace(/\s+/g, ' ').slice(0, 60)} gives (${place}).`);
  }
}

/** What `read` gives, or else what `otherwise` makes of its being unreadable. */
export function readOr<T>(read: () => T, otherwise: (error: Unreadable) => T): T {
  try {
    return read();
  } catch (error) {
    if (error instanceof Unreadable) return otherwise(error);
    throw error;
  }
}

/** A module of the installed Drizzle: its root, or a dialect's, such as `pg-core`. */
export const drizzleModule = (folder?: string): Record<string, unknown> =>
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  require(folder ? `drizzle-orm/${folder}` : 'drizzle-orm') as Record<string, unknown>;

/** Values for what the reader cannot or should not read. Each gives undefined to decline. */
export interface ReaderHooks {
  /** Asked before a call is read. */
  call(node: ts.CallExpression, read: (argument: ts.Expression) => unknown): unknown;
  /** Asked for a name, or for the value of a property, that turned out to be unreadable. */
  unreadable(node: ts.Expression): unknown;
}

/** The parameters and constants of the functions that are being read. */
type Locals = Map<string, unknown>;

type Callable = (...args: unknown[]) => unknown;

/** Methods of a column whose argument has no effect on a query, so it need not be readable. */
const FOR_WRITES = /^(\$?default(Fn)?|\$onUpdate(Fn)?|generatedAlwaysAs)$/;

const { entries, freeze, fromEntries, keys, values } = Object;
const GLOBALS = new Map<string, unknown>([
  ['undefined', undefined],
  ['Object', { entries, freeze, fromEntries, keys, values }],
]);

/** Properties such as `constructor` lead to `Function`, which would run any text. */
const isOffLimits = (key: string): boolean =>
  key === 'prototype' || (key in Function.prototype && key !== 'name' && key !== 'length');

const MAX_DEPTH = 200;

/**
 * Gives the value of declarative source, such as a table's. It follows literals, constants and simple functions, and
 * calls the installed Drizzle where the source does, so `pgTable(…)` gives the very table that the program will have.
 * No module of the project, and no other package, is loaded.
 */
export class SourceReader {
  /** Each constant is read once, so that two foreign keys lead to the same table. */
  private readonly constants = new Map<ts.Node, unknown>();
  private depth = 0;

  constructor(
    private readonly context: Context,
    private readonly hooks: ReaderHooks,
  ) {}

  read(expression: ts.Expression, locals: Locals = new Map()): unknown {
    try {
      if (++this.depth > MAX_DEPTH) throw new Unreadable(expression);
      return this.expression(unwrapped(this.context.ts, expression), locals);
    } finally {
      this.depth--;
    }
  }

  private expression(node: ts.Expression, locals: Locals): unknown {
    const { ts } = this.context;
    const read = (child: ts.Expression): unknown => this.read(child, locals);
    if (ts.isIdentifier(node)) return locals.has(node.text) ? locals.get(node.text) : this.named(node);
    if (ts.isPropertyAccessExpression(node) && this.isNamespace(node.expression, locals)) return this.named(node);
    if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)) return this.access(node, locals)[1];
    if (ts.isCallExpression(node)) return this.hooks.call(node, read) ?? this.call(node, locals);
    if (ts.isArrowFunction(node) || ts.isFunctionExpression(node)) return this.closure(node, locals);
    if (ts.isArrayLiteralExpression(node)) return this.list(node.elements, locals);
    if (ts.isObjectLiteralExpression(node)) return this.object(node, locals);
    if (ts.isConditionalExpression(node)) return read(read(node.condition) ? node.whenTrue : node.whenFalse);
    if (ts.isTaggedTemplateExpression(node)) return this.tagged(node, locals);
    if (ts.isTemplateExpression(node))
      return node.head.text + node.templateSpans.map((span) => `${read(span.expression)}${span.literal.text}`).join('');
    if (ts.isNewExpression(node)) {
      const made = read(node.expression);
      // The reader's own functions are arrows, so a function with a prototype is one of Drizzle's classes.
      if (typeof made === 'function' && made.prototype)
        return Reflect.construct(made, this.list(node.arguments ?? [], locals));
    }
    if (ts.isBinaryExpression(node)) {
      const operator = ts.tokenToString(node.operatorToken.kind);
      if (operator === '??') return read(node.left) ?? read(node.right);
      if (operator === '||') return read(node.left) || read(node.right);
      if (operator === '&&') return read(node.left) && read(node.right);
      if (operator === '===') return read(node.left) === read(node.right);
      if (operator === '!==') return read(node.left) !== read(node.right);
      if (operator === '+') return (read(node.left) as string) + (read(node.right) as string);
    }
    const constant = evaluate(this.context, node);
    if (constant) return constant.value;
    throw new Unreadable(node);
  }

  private isNamespace(node: ts.Expression, locals: Locals): boolean {
    const { ts } = this.context;
    if (!ts.isIdentifier(node) || locals.has(node.text)) return false;
    const [declaration] = declarationsOf(symbolAt(this.context, node));
    return !!declaration && ts.isSourceFile(declaration);
  }

  private orHook(node: ts.Expression, read: () => unknown): unknown {
    return readOr(read, (error) => {
      const value = this.hooks.unreadable(node);
      if (value === undefined) throw error;
      return value;
    });
  }

  /** The value of a name that is declared outside the functions being read. */
  private named(node: ts.Expression): unknown {
    const { context, constants } = this;
    const symbol = symbolAt(context, node);
    const declarations = declarationsOf(symbol);
    const [first] = declarations;
    const isGlobal = !first || context.program.isSourceFileDefaultLibrary(first.getSourceFile());
    if (isGlobal && GLOBALS.has(node.getText())) return GLOBALS.get(node.getText());
    if (!symbol || !first) throw new Unreadable(node);
    const inDrizzle = /.*\/drizzle-orm\/(?:(\w+-core)\/)?.*\.d\.[cm]?ts$/.exec(first.getSourceFile().fileName);
    const exported = inDrizzle && drizzleModule(inDrizzle[1])[symbol.name];
    if (exported) return exported;
    if (!constants.has(first))
      constants.set(
        first,
        this.orHook(node, () => this.declared(node, declarations)),
      );
    return constants.get(first);
  }

  private declared(name: ts.Expression, declarations: readonly ts.Declaration[]): unknown {
    const { ts } = this.context;
    const initializer = initializerOf(this.context, name);
    if (initializer) return this.read(initializer);
    for (const node of declarations) {
      if (ts.isSourceFile(node)) return this.namespace(name);
      if (ts.isFunctionDeclaration(node) && node.body) return this.closure(node, new Map());
      if (ts.isEnumDeclaration(node) && node.members.every(({ initializer }) => initializer))
        return fromEntries(node.members.map((one) => [nameOf(ts, one.name), this.read(one.initializer!)]));
      if (ts.isBindingElement(node)) {
        const whole = ts.findAncestor(node, (one) => ts.isVariableDeclaration(one) || ts.isParameter(one));
        const isConstant =
          whole && ts.isVariableDeclaration(whole) && ts.getCombinedNodeFlags(whole) & ts.NodeFlags.Const;
        if (!isConstant || !whole.initializer) continue;
        if (!this.constants.has(whole))
          this.constants.set(whole, this.bind(whole.name, this.read(whole.initializer), new Map()));
        return (this.constants.get(whole) as Locals).get(node.name.getText());
      }
    }
    throw new Unreadable(name);
  }

  /** A module as an object, as in `models(schema)`. What cannot be read of it is left out. */
  private namespace(name: ts.Expression): object {
    const pairs = exportedNamesOf(this.context, name).flatMap(([key, node]) =>
      readOr(
        () => [[key, this.named(node)]],
        () => [],
      ),
    );
    return fromEntries(pairs);
  }

  private property(object: unknown, key: string, node: ts.Node): unknown {
    if (object == null || isOffLimits(key)) throw new Unreadable(node);
    return (object as Record<string, unknown>)[key];
  }

  /** The object of a property access, and the property's value. */
  private access(node: ts.PropertyAccessExpression | ts.ElementAccessExpression, locals: Locals): [unknown, unknown] {
    const { ts } = this.context;
    const object = this.read(node.expression, locals);
    const key = ts.isPropertyAccessExpression(node) ? node.name.text : this.read(node.argumentExpression, locals);
    return [object, object == null && node.questionDotToken ? undefined : this.property(object, String(key), node)];
  }

  private call(node: ts.CallExpression, locals: Locals): unknown {
    const { ts } = this.context;
    const callee = unwrapped(ts, node.expression);
    const isMethod = ts.isPropertyAccessExpression(callee) && !this.isNamespace(callee.expression, locals);
    const [self, fn] = isMethod ? this.access(callee, locals) : [undefined, this.read(callee, locals)];
    if (typeof fn !== 'function') throw new Unreadable(callee);
    const args = readOr(
      () => this.list(node.arguments, locals),
      (error) => {
        if (isMethod && FOR_WRITES.test(callee.name.text)) return [() => sql``];
        throw error;
      },
    );
    return Reflect.apply(fn, self, args);
  }

  /** In a `sql` template, a hole that is unreadable or that can change is shown as its source. */
  private tagged({ tag, template }: ts.TaggedTemplateExpression, locals: Locals): unknown {
    const { ts } = this.context;
    if (this.read(tag, locals) !== sql) throw new Unreadable(tag);
    if (!ts.isTemplateExpression(template)) return sql.raw(template.text);
    const holes = template.templateSpans.map(({ expression }) => {
      const asSource = (): unknown => sql.raw(`/* not shown */ ${expression.getText()}`);
      const known = ts.isPropertyAccessExpression(expression) ? evaluate(this.context, expression) : undefined;
      return known && !known.certain && !known.external
        ? asSource()
        : readOr(() => this.read(expression, locals), asSource);
    });
    const texts = [template.head.text, ...template.templateSpans.map(({ literal }) => literal.text)];
    return sql(Object.assign(texts, { raw: texts }), ...holes);
  }

  private list(items: readonly ts.Expression[], locals: Locals): unknown[] {
    return items.flatMap((item) =>
      this.context.ts.isSpreadElement(item)
        ? [...(this.read(item.expression, locals) as unknown[])]
        : [this.read(item, locals)],
    );
  }

  private object(node: ts.ObjectLiteralExpression, locals: Locals): object {
    const { ts } = this.context;
    const pairs = node.properties.flatMap((property): [string, unknown][] => {
      if (ts.isSpreadAssignment(property)) return entries(this.read(property.expression, locals) ?? {});
      const { name } = property;
      const key = ts.isComputedPropertyName(name) ? String(this.read(name.expression, locals)) : nameOf(ts, name)!;
      if (ts.isMethodDeclaration(property)) return [[key, this.closure(property, locals)]];
      if (ts.isAccessor(property)) throw new Unreadable(property);
      const value = ts.isPropertyAssignment(property) ? property.initializer : property.name;
      return [[key, this.orHook(value, () => this.read(value, locals))]];
    });
    return fromEntries(pairs);
  }

  private bind(name: ts.BindingName, value: unknown, locals: Locals): Locals {
    const { ts } = this.context;
    if (ts.isIdentifier(name)) return locals.set(name.text, value);
    name.elements.forEach((element: ts.ArrayBindingElement, index: number) => {
      if (!ts.isBindingElement(element) || !element.name) return;
      const key = ts.isArrayBindingPattern(name) ? String(index) : nameOf(ts, element.propertyName ?? element.name);
      if (key === undefined || element.dotDotDotToken) throw new Unreadable(element);
      this.bindOrDefault(element, this.property(value, key, element), locals);
    });
    return locals;
  }

  private bindOrDefault(to: ts.BindingElement | ts.ParameterDeclaration, value: unknown, locals: Locals): void {
    this.bind(to.name, value === undefined && to.initializer ? this.read(to.initializer, locals) : value, locals);
  }

  /** A function whose body is read each time that it is called. */
  private closure({ parameters, body }: ts.FunctionLikeDeclaration, outer: Locals): Callable {
    const { ts } = this.context;
    return (...args) => {
      const locals = new Map(outer);
      parameters.forEach((one, i) => this.bindOrDefault(one, one.dotDotDotToken ? args.slice(i) : args[i], locals));
      return body && (ts.isBlock(body) ? this.statement(body, locals)?.value : this.read(body, locals));
    };
  }

  /** Gives the result, if the statement returns. Loops and assignments are not followed. */
  private statement(node: ts.Statement, locals: Locals): { value: unknown } | undefined {
    const { ts } = this.context;
    if (ts.isReturnStatement(node)) return { value: node.expression && this.read(node.expression, locals) };
    if (ts.isIfStatement(node)) {
      const branch = this.read(node.expression, locals) ? node.thenStatement : node.elseStatement;
      return branch && this.statement(branch, locals);
    }
    if (ts.isVariableStatement(node)) {
      for (const { name, initializer } of node.declarationList.declarations)
        this.bind(name, initializer && this.read(initializer, locals), locals);
      return undefined;
    }
    if (!ts.isBlock(node)) throw new Unreadable(node);
    const inner = new Map(locals);
    for (const statement of node.statements) {
      const result = this.statement(statement, inner);
      if (result) return result;
    }
    return undefined;
  }
}
