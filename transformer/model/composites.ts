import type ts from 'typescript';
import type { Program, Type, TypeSymbol } from './compiler.js';
import { evaluate, optionAt } from './constants.js';
import { type Context, hasModifier, perProgram } from './context.js';
import { type Declared, declaredAt, declaredOfSymbol } from './declared.js';
import { candidatesIn, decoratorOf, decoratorsOn, type Member, membersOf } from './members.js';

/** What a `@composite(…)` declares. */
export interface Composite {
  /** Whether it has `{ read, write }` in place of a class. */
  readonly mapped: boolean;
  /** The type of the parts: the class's instances, or what `write` returns. */
  readonly partsType?: Type;
  /** The parts that the value has, and whether each must be given a member. */
  readonly parts: ReadonlyMap<string, { readonly declared: Declared; readonly required: boolean }>;
  /** Each part with the member that holds it, if that is known before run time. */
  readonly members?: ReadonlyMap<string, string>;
  readonly prefix?: string;
  readonly nullWhen?: ts.Expression | 'unknown';
}

/** A field, or an accessor that is itself a composite. */
function isPart(context: Context, symbol: TypeSymbol, near: ts.Node): boolean {
  return (
    (symbol.flags & context.ts.SymbolFlags.Property) !== 0 &&
    declaredOfSymbol(context, symbol, near).kind !== 'function' &&
    !isAutoAccessor(context, symbol)
  );
}

function isAutoAccessor({ ts }: Context, symbol: TypeSymbol): boolean {
  return symbol.declarations?.some((node) => hasModifier(ts, node, ts.SyntaxKind.AccessorKeyword)) ?? false;
}

export const compositeAt = perProgram((context, member: Member): Composite => {
  const { ts, checker } = context;
  const [subject, map, options] = decoratorOf(member, 'composite')?.args ?? [];
  const subjectType = subject && checker.getTypeAtLocation(subject);
  const write = subjectType?.getConstructSignatures().length === 0 ? subjectType.getProperty('write') : undefined;
  const [signature] = write
    ? checker.getTypeOfSymbolAtLocation(write, subject.getSourceFile()).getCallSignatures()
    : (subjectType?.getConstructSignatures() ?? []);
  // A generic class gets its arguments from the field's declared type.
  const generic = !write && signature?.typeParameters;
  const partsType = generic ? declaredAt(context, member.declaration).type : signature?.getReturnType();

  const symbols = partsType?.getProperties().filter((symbol) => isPart(context, symbol, member.owner)) ?? [];
  const parts = new Map(
    symbols.map((symbol) => [
      symbol.name,
      {
        declared: declaredOfSymbol(context, symbol, member.owner),
        required: !(symbol.flags & ts.SymbolFlags.Optional),
      },
    ]),
  );
  const given = map && evaluate(context, map)?.value;
  const common = { mapped: write !== undefined, partsType, parts, nullWhen: optionAt(context, options, 'nullWhen') };
  if (typeof given === 'object' && given !== null)
    return { ...common, members: new Map(Object.entries(given as Record<string, string>)) };
  if (typeof given !== 'string') return common;

  const ownerSymbol = checker.getTypeAtLocation(member.owner).getSymbol();
  const owner = ownerSymbol && checker.getDeclaredTypeOfSymbol(ownerSymbol);
  const members = [...parts].flatMap(([part, { required }]) => {
    const spellings = [
      given + part[0].toUpperCase() + part.slice(1),
      `${given}_${part}`,
      `${given}_${part.replace(/[A-Z]/g, '_$&').toLowerCase()}`,
    ];
    const holder = spellings.find((name) => owner?.getProperty(name)) ?? (required ? spellings[0] : undefined);
    return holder === undefined ? [] : [[part, holder] as const];
  });
  return { ...common, members: new Map(members), prefix: given };
});

/** The declarations of every class that a composite in the program holds, and of the classes that those extend. */
export const valueClasses = perProgram((context, program: Program): ReadonlySet<ts.Node> => {
  const found = new Set<ts.Node>();
  const add = (type: Type): void => {
    for (const declaration of type.getSymbol()?.declarations ?? []) found.add(declaration);
    const target = type.target ?? type;
    (type.isIntersection() ? type.types : (target.getBaseTypes() ?? [])).forEach(add);
  };
  for (const owner of program.getSourceFiles().flatMap((file) => candidatesIn(context, file))) {
    if (
      !owner.members.some(
        (element) => context.ts.isPropertyDeclaration(element) && decoratorsOn(context, element).length > 0,
      )
    )
      continue;
    for (const member of membersOf(context, owner)) {
      const type = member.role === 'composite' ? compositeAt(context, member).partsType : undefined;
      if (type) add(type);
    }
  }
  return found;
});
