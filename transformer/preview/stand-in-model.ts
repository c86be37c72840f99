import { sql, type SQL, type Table } from 'drizzle-orm';
import type ts from 'typescript';
import * as helpers from '../../runtime/compiled.js';
import type { DialectName } from '../../runtime/dialects/index.js';
import type { Compiled } from '../../runtime/format.js';
import { composite, hybrid, relation, synonym } from '../../runtime/index.js';
import type { Define } from '../../runtime/members/decorator.js';
import { oneOf } from '../../runtime/queries/one-of.js';
import { byObject } from '../../runtime/remember.js';
import { tableOf } from '../../runtime/tables/table.js';
import { analyseInline, analyseMember, type MemberAnalysis } from '../analysis/member.js';
import { outerValuesOf } from '../analysis/translate.js';
import { compiledFields, inlineFields } from '../emit/compiled.js';
import { printObject } from '../emit/print.js';
import type { Type } from '../model/compiler.js';
import { compositeAt } from '../model/composites.js';
import { evaluate } from '../model/constants.js';
import { type Context, perProgram } from '../model/context.js';
import { kindOf } from '../model/declared.js';
import type { Subject } from '../model/inlines.js';
import { decoratorOf, type Member, membersOf } from '../model/members.js';
import { type Kinds, kindsAt, kindsIn, modelWithKindsAt, type RowWithKinds } from '../model/one-of.js';
import type { OuterValue } from '../model/outer.js';
import { modelAt } from '../model/queries.js';
import type { RowType } from '../model/row-type.js';
import { lineageOf } from '../model/schema.js';
import { firstOf, propertyNames } from '../model/types.js';
import { withoutSamples } from './custom-types.js';
import { readOr } from './source-reader.js';
import { type ModelBase, SourceTables } from './source-tables.js';

export type StandInClass = new () => object;

export interface StandIn extends ModelBase {
  readonly model: StandInClass;
}

/** What differs between showing SQL and writing it out as source. */
export interface Substitutes {
  /** A sample for a value from outside the body. `initial` is what it starts as, if the source shows that. */
  outer(value: OuterValue, initial: unknown): unknown;
  /** Answers a test that reads only inputs, or gives its SQL. */
  readonly decided: typeof helpers.decided;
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

export const handWrittenDecorator = (build: (...args: never[]) => SQL): unknown => hybrid.expression(build as never);

/** What the compiler emits for a member or an `inline`, as an object. */
const buildersOf = perProgram((context, subject: Subject): Compiled => {
  const { fields } =
    subject.role === 'inline'
      ? inlineFields(context, analyseInline(context, subject))
      : compiledFields(context, analyseMember(context, subject));
  // This is our own output: the user's code is in it only as quoted data.
  return new Function(`return ${printObject(fields)}`)() as Compiled;
});

/** Classes with the same tables, members and compiled builders as the user's. The real runtime runs them. */
export class StandIns {
  private readonly tables: SourceTables;
  /** What the source does not show of the models that were needed so far, each a sentence. */
  readonly gaps = new Set<string>();
  private readonly known = new Map<Type | Kinds, StandIn>();
  /** The subclasses of each class, by their declarations. Models share their ancestors, as `instanceof` needs. */
  private readonly subclasses = byObject<object, Map<ts.Node, StandInClass>>(() => new Map());

  constructor(
    private readonly context: Context,
    dialect: DialectName,
    private readonly substitutes: Substitutes,
  ) {
    this.tables = new SourceTables(context, dialect, (node) => {
      const row = modelWithKindsAt(context, node);
      return row && this.of(row).model;
    });
  }

  of(row: RowWithKinds): StandIn {
    const { known } = this;
    const { kinds, type } = row;
    if (!known.has(kinds ?? type)) {
      const base = this.tables.baseOf(row);
      for (const gap of base.gaps) this.gaps.add(gap);
      known.set(kinds ?? type, { ...base, model: kinds ? this.oneOf(kinds) : this.derive(row, base.root) });
    }
    return known.get(kinds ?? type) as StandIn;
  }

  /** Declares each `oneOf` over a model's table. A write fills a stored hybrid's column as the row's class would. */
  addKindsOver(table: Table): void {
    const { context } = this;
    for (const kinds of context.program.getSourceFiles().flatMap((file) => kindsIn(context, file)))
      if (this.tables.baseOf(kinds.base).info.table === table) this.of({ ...kinds.base, kinds });
  }

  private oneOf({ base, key, classes }: Kinds): StandInClass {
    const listed = Object.fromEntries([...classes].map(([name, row]) => [name, this.of(row).model]));
    return oneOf(this.of(base).model as never, key as never, listed as never);
  }

  /** The builders of a member or an `inline`, with stand-ins for its outer values. */
  compiled(subject: Subject): Compiled {
    const { context, substitutes } = this;
    const outer = outerValuesOf(context, subject).map((value) => () => {
      const known = value.node && evaluate(context, value.node);
      if (known?.certain || known?.external) return known.value;
      const model = modelAt(context, value.node);
      return model ? this.of(model).model : substitutes.outer(value, known?.value);
    });
    return {
      ...buildersOf(context, subject),
      outer,
      helpers: { ...helpers, ...withoutSamples, decided: substitutes.decided },
    };
  }

  /** A hand-written callback, read from its source. `otherwise` is called in its place if that cannot be done. */
  callback<T>(node: ts.Expression, otherwise: (...args: unknown[]) => T): (...args: unknown[]) => T {
    return (...args) =>
      readOr(
        () => (this.tables.reader.read(node) as typeof otherwise)(...args),
        () => otherwise(...args),
      );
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
        handWrittenDecorator(() => sql.raw(`/* from a library */ ${name}`)),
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
    const own = this.compiled(member);
    const { decorator, compiled } = substitutes.replace?.(analysis, own) ?? {
      decorator: this.decoratorFor(row, member),
      compiled: own,
    };
    if (decorator) define(model, member.name, context.ts.isMethodDeclaration(member.declaration), decorator, compiled);
    const [update] = decoratorOf(member, 'update')?.args ?? [];
    if (!update) return;
    // Another member's setter may assign to this one.
    const modifier = hybrid.update(((...args: unknown[]) =>
      (this.tables.reader.read(update) as (...args: unknown[]) => unknown)(...args)) as never);
    (modifier as unknown as { define: Define }).define(model, member.name);
  }

  private decoratorFor(row: RowType, member: Member): unknown {
    const { context } = this;
    const args = decoratorOf(member, member.role)?.args ?? [];
    const field = row.field(member.name);
    const valueOf = (node: ts.Expression | 'unknown' | undefined): unknown =>
      typeof node === 'object' ? evaluate(context, node)?.value : undefined;
    if (member.role === 'synonym') return synonym(String(valueOf(args[0])));
    if (member.role === 'hybrid') {
      const [callback] = decoratorOf(member, 'expression')?.args ?? [];
      if (!callback) return hybrid;
      return handWrittenDecorator(this.callback(callback, () => sql.raw(`/* hand-written */ ${member.name}`)));
    }
    if (member.role === 'composite' && field.is === 'composite') {
      const { members = new Map<string, string>(), nullWhen, mapped } = compositeAt(context, member);
      const type = this.derive(field.value, class {}, mapped ? propertyNames(field.value.type) : [...members.keys()]);
      return composite(type, Object.fromEntries(members), {
        nullWhen: (nullWhen && (valueOf(nullWhen) ?? (() => false))) as 'all',
      });
    }
    if (field.is !== 'relation') return undefined;
    const kinds = kindsAt(context, args[0]);
    const target = kinds ? { ...kinds.base, kinds } : field.target;
    const options = readOr(
      () => args[1] && this.tables.reader.read(args[1]),
      // Only the SQL that follows this relation needs its options, so that is what fails.
      (error) =>
        Object.defineProperty({}, 'on', {
          get(): never {
            throw error;
          },
        }),
    );
    return relation(() => this.of(target).model as never, options as never);
  }
}
