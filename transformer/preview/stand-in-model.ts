import { sql, type SQL } from 'drizzle-orm';
import type ts from 'typescript';
import type { DialectName } from '../../runtime/dialects/index.js';
import type { Compiled } from '../../runtime/format.js';
import { composite, hybrid, relation, synonym } from '../../runtime/index.js';
import { Model } from '../../runtime/instances/model.js';
import type { Define } from '../../runtime/members/decorator.js';
import { oneOf } from '../../runtime/queries/one-of.js';
import { byObject } from '../../runtime/remember.js';
import { tableOf } from '../../runtime/tables/table.js';
import { analyseMember, type MemberAnalysis } from '../analysis/member.js';
import { outerValuesOf } from '../analysis/translate.js';
import * as helpers from '../../runtime/compiled.js';
import { compiledFields, type PrintedObject } from '../emit/compiled.js';
import { printObject } from '../emit/print.js';
import type { Type } from '../model/compiler.js';
import { compositeAt } from '../model/composites.js';
import { evaluate, optionAt } from '../model/constants.js';
import { type Context, typeAt, unwrapped } from '../model/context.js';
import { kindOf, producedBy } from '../model/declared.js';
import type { Subject } from '../model/inlines.js';
import { decoratorOf, type Member, membersOf } from '../model/members.js';
import { type Kinds, kindsAt, type RowWithKinds } from '../model/one-of.js';
import type { OuterValue } from '../model/outer.js';
import { modelAt } from '../model/queries.js';
import { anywhere, type RowType, rowTypeOf } from '../model/row-type.js';
import { lineageOf } from '../model/schema.js';
import { firstOf, propertyNames } from '../model/types.js';
import { standInTable, type StandInTable } from './stand-in-table.js';

export type StandInClass = new () => object;

export interface StandIn extends StandInTable {
  readonly model: StandInClass;
}

/** What differs between showing SQL and writing it out as source. */
export interface Substitutes {
  /** Stands for an outer value that the source does not show, or shows only as it is at first: then `initial` is that. */
  outer(value: OuterValue, initial: unknown): unknown;
  /** Replaces a member's own definition. */
  replace?(analysis: MemberAnalysis, compiled: Compiled): { decorator: unknown; compiled: Compiled } | undefined;
}

function define(model: StandInClass, name: string, isMethod: boolean, decorator: unknown, compiled: Compiled): void {
  // The runtime finds a member by its property, and never calls it.
  const never = (): undefined => undefined;
  Object.defineProperty(
    model.prototype,
    name,
    isMethod ? { value: never, configurable: true } : { get: never, set: never, configurable: true },
  );
  (decorator as { define: Define }).define(model, name, compiled);
}

export const handWritten = (build: (...args: never[]) => SQL): unknown => hybrid.expression(build as never);

/** Hand-written SQL cannot be run here. A plain template can be read, with the members in its holes filled in. */
function readTemplate({ ts }: Context, name: string, callback: ts.Expression | undefined): (...args: unknown[]) => SQL {
  const fn = callback && unwrapped(ts, callback);
  const body = fn && ts.isArrowFunction(fn) && !ts.isBlock(fn.body) ? unwrapped(ts, fn.body) : undefined;
  if (!fn || !ts.isArrowFunction(fn) || !body || !ts.isTaggedTemplateExpression(body))
    return () => sql.raw(`/* hand-written */ ${name}`);
  const { template } = body;
  if (!ts.isTemplateExpression(template)) return () => sql.raw(template.text);
  return (...args) => {
    const follow = (node: ts.Expression): unknown =>
      ts.isPropertyAccessExpression(node)
        ? Reflect.get(follow(node.expression) ?? {}, node.name.text)
        : args[fn.parameters.findIndex((p) => p.name.getText() === node.getText())];
    const spans = template.templateSpans.map(
      ({ expression, literal }) => sql`${follow(expression) ?? sql.raw(expression.getText())}${sql.raw(literal.text)}`,
    );
    return sql.join([sql.raw(template.head.text), ...spans]);
  };
}

/** Classes with the same members and compiled builders as the user's, on stand-in tables. The real runtime runs them. */
export class StandIns {
  /** By the type of a table, or of a class that has none. */
  private readonly tables = new Map<Type, StandInTable & { readonly root: StandInClass }>();
  private readonly known = new Map<Type | Kinds, StandIn>();
  /** The subclasses of each class, by their declarations. Models share their ancestors, as `instanceof` needs. */
  private readonly subclasses = byObject<object, Map<ts.Node, StandInClass>>(() => new Map());

  constructor(
    private readonly context: Context,
    private readonly dialect: DialectName,
    private readonly substitutes: Substitutes,
  ) {}

  of(row: RowWithKinds): StandIn {
    const { context, tables, known } = this;
    const { kinds, type } = row;
    if (!known.has(kinds ?? type)) {
      const key = (row.dialect && typeAt(context, type, anywhere(context), '$model', 'table')) || type;
      if (!tables.has(key)) {
        const made = standInTable(context, row, this.dialect);
        tables.set(key, { ...made, root: Model(made.table) as StandInClass });
      }
      const table = tables.get(key)!;
      known.set(kinds ?? type, { ...table, model: kinds ? this.oneOf(kinds) : this.derive(row, table.root) });
    }
    return known.get(kinds ?? type) as StandIn;
  }

  private oneOf({ base, key, classes }: Kinds): StandInClass {
    const listed = Object.fromEntries([...classes].map(([name, row]) => [name, this.of(row).model]));
    return oneOf(this.of(base).model as never, key as never, listed as never);
  }

  /** The builders of a member or an `inline`, with stand-ins for its outer values. */
  compiled(subject: Subject, { fields }: PrintedObject): Compiled {
    const { context, substitutes } = this;
    const outer = outerValuesOf(context, subject).map((value) => () => {
      const known = value.node && evaluate(context, value.node);
      if (known?.certain || known?.external) return known.value;
      const model = modelAt(context, value.node);
      return model ? this.of(model).model : substitutes.outer(value, known?.value);
    });
    // This is our own output: the user's code is in it only as quoted data.
    return { ...(new Function(`return ${printObject(fields)}`)() as Compiled), outer, helpers };
  }

  private derive(row: RowType, root: StandInClass, parts: readonly string[] = []): StandInClass {
    const named = (Base: StandInClass): StandInClass =>
      Object.defineProperty(class extends Base {}, 'name', { value: row.name });
    let base = root;
    // What comes from a compiled library is known by its name alone.
    for (const name of propertyNames(row.type)) {
      const field = row.field(name);
      if (tableOf(root.prototype)?.columns.has(name) && row.dialect) continue;
      if (field.is !== 'open' || parts.includes(name) || row.column(name) || (!row.dialect && !field.method)) continue;
      const compiled = { format: 1, kind: kindOf(field.declared), shape: field.declared.shape };
      if (base === root) base = named(root);
      define(
        base,
        name,
        field.method,
        handWritten(() => sql.raw(`/* from a library */ ${name}`)),
        compiled,
      );
    }
    return lineageOf(this.context, firstOf(row.type)).reduceRight((Base, node) => {
      const known = this.subclasses(Base).get(node);
      if (known) return known;
      const model = named(Base);
      this.subclasses(Base).set(node, model);
      for (const member of membersOf(this.context, node)) this.add(model, row, member);
      return model;
    }, base);
  }

  private add(model: StandInClass, row: RowType, member: Member): void {
    const { context, substitutes } = this;
    const analysis = analyseMember(context, member);
    if (analysis.misplaced) return;
    const own = this.compiled(member, compiledFields(context, analysis));
    const { decorator, compiled } = substitutes.replace?.(analysis, own) ?? {
      decorator: this.decoratorFor(row, member),
      compiled: own,
    };
    if (decorator) define(model, member.name, context.ts.isMethodDeclaration(member.declaration), decorator, compiled);
  }

  private decoratorFor(row: RowType, member: Member): unknown {
    const { context } = this;
    const args = decoratorOf(member, member.role)?.args ?? [];
    const field = row.field(member.name);
    const valueOf = (node: ts.Expression | 'unknown' | undefined): unknown =>
      typeof node === 'object' ? evaluate(context, node)?.value : undefined;
    if (member.role === 'synonym') return synonym(String(valueOf(args[0])));
    if (member.role === 'hybrid') {
      const expression = decoratorOf(member, 'expression');
      return expression ? handWritten(readTemplate(context, member.name, expression.args[0])) : hybrid;
    }
    if (member.role === 'composite' && field.is === 'composite') {
      const { members = new Map<string, string>(), nullWhen, mapped } = compositeAt(context, member);
      const type = this.derive(field.value, class {}, mapped ? propertyNames(field.value.type) : [...members.keys()]);
      return composite(type, Object.fromEntries(members), {
        nullWhen: (nullWhen && (valueOf(nullWhen) ?? (() => false))) as 'all',
      });
    }
    if (field.is !== 'relation') return undefined;
    const option = (name: string): unknown => valueOf(optionAt(context, args[1], name));
    const kinds = kindsAt(context, args[0]);
    const target = kinds ? { ...kinds.base, kinds } : field.target;
    const through = optionAt(context, args[1], 'through');
    const linked = typeof through === 'object' ? producedBy(context, through) : undefined;
    const link = linked && rowTypeOf(context, linked.type);
    const on = (): object => option('on') ?? this.foreignKey(row, link ?? target, field.many);
    const orderBy = option('orderBy') ?? option('position') ?? (field.ordered === false ? undefined : []);
    const to = (): unknown => link && (option('to') ?? this.foreignKey(link, target, false, Object.values(on())));
    // The target may be the class that is being built, so its columns are looked at late.
    const settings = Object.defineProperties(
      { orderBy, through: link && (() => this.of(link).model) },
      { on: { get: on }, to: { get: to } },
    );
    return relation(() => this.of(target).model as never, settings as never);
  }

  /** `taken` are the own columns that lead elsewhere. */
  private foreignKey(row: RowType, target: RowType, many: boolean, taken: unknown[] = []): Record<string, string> {
    const [own, other] = [this.of(row).sources.filter(({ key }) => !taken.includes(key)), this.of(target).sources];
    const pairs = own.flatMap((mine) => other.map((theirs) => [mine, theirs] as const));
    const forward = many
      ? []
      : pairs.filter(([mine, theirs]) => mine.references && mine.references === theirs.declaration);
    const found =
      forward.length > 0
        ? forward
        : pairs.filter(([mine, theirs]) => theirs.references && theirs.references === mine.declaration);
    if (
      found.length === 0 ||
      new Set(found.map(([mine]) => mine)).size < found.length ||
      new Set(found.map(([, theirs]) => theirs)).size < found.length
    ) {
      throw new Error(
        `The source does not show one foreign key between ${row.name} and ${target.name}. It is looked up at run time.`,
      );
    }
    return Object.fromEntries(found.map(([mine, theirs]) => [mine.key, theirs.key]));
  }
}
