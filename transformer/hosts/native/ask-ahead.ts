import type ts from 'typescript';
import type * as Ast from 'typescript-7/ast';
import type * as Sync from 'typescript-7/sync';
import type { TypeSymbol } from '../../model/compiler.js';
import { nameOf } from '../../model/context.js';
import { candidatesIn, decoratorsOn, walk } from '../../model/members.js';
import type { NativeType } from './checker.js';
import { type Memo, rawSymbol } from './checker.js';
import { toNative } from './nodes.js';
import type { NativeProgram } from './program.js';

/**
 * Asks in a few batches what the analysis would ask of every model one by one: the types of its decorators, members and
 * columns. It only saves round trips, and nothing depends on it.
 */

type Asking<T> = Generator<Sync.APIRequestGeneratorYield, T, never>;

export function askAhead({ answers, context }: NativeProgram, files: readonly ts.SourceFile[]): void {
  const { native, raw, type, symbol } = answers;
  const { all } = native.sync;

  function* known<K, V, Raw>(
    memo: Memo<K, V>,
    key: K,
    ask: () => Sync.APIRequestGenerator<Raw>,
    wrap: (raw: Raw) => V,
  ): Asking<V> {
    if (!memo.known.has(key)) memo.known.set(key, wrap(yield* ask()));
    return memo(key);
  }
  const typeOfNode = (node: ts.Node): Asking<NativeType> =>
    known(answers.typeOfNode, node, () => raw.getTypeAtLocation.gen(toNative<Ast.Node>(node)), type);

  function* typeAt(start: NativeType | undefined, ...[name, ...rest]: string[]): Asking<NativeType | undefined> {
    if (!start || name === undefined) return start;
    const next = yield* known(
      start.typeOfProperty,
      name,
      () => raw.getTypeOfPropertyOfType.gen(start.raw, name),
      answers.maybe,
    );
    return yield* typeAt(next, ...rest);
  }

  function* column(columns: NativeType, name: string): Asking<void> {
    const config = yield* typeAt(columns, name, '_');
    yield* all(...['columnType', 'data', 'notNull', 'baseColumn'].map((key) => typeAt(config, key)));
  }

  const property = (owner: NativeType, name: string): Asking<TypeSymbol | undefined> =>
    known(owner.property, name, () => raw.getPropertyOfType.gen(owner.raw, name), symbol);

  function* member(owner: NativeType, name: string): Asking<void> {
    const found = yield* property(owner, name);
    if (found)
      yield* known(answers.typeOfSymbol, found, () => raw.getNonMissingTypeOfSymbol.gen(rawSymbol(found)), type);
  }

  function* model(node: ts.ClassLikeDeclaration): Asking<void> {
    const decorated = node.members.filter((element) => decoratorsOn(context, element).length > 0);
    if (decorated.length === 0) return;
    const own = yield* typeOfNode(node);
    const columns = yield* typeAt(own, '$model', 'table', '_', 'columns');
    if (!columns) return;

    const names = decorated.flatMap(({ name }) => nameOf(context.ts, name) ?? []);
    const read = [...new Set([...node.getText().matchAll(/(?<=\bthis\.)\w+/g)].map(([name]) => name))];
    const decorators = decorated.flatMap((element) =>
      decoratorsOn(context, element).map(({ expression }) => expression),
    );
    const [base] = yield* raw.getBaseTypes.gen(own.raw as Sync.InterfaceType);
    const inherited = answers.maybe(base);
    yield* all(
      ...[...decorated, ...decorators].map(typeOfNode),
      ...[...new Set([...names, ...read])].map((name) => column(columns, name)),
      ...read.map((name) => (names.includes(name) ? member(own, name) : property(own, name))),
      ...(inherited ? names.map((name) => property(inherited, name)) : []),
    );

    const identifiers: ts.Node[] = [];
    const isVariable = (inner: ts.Node): boolean =>
      context.ts.isIdentifier(inner) &&
      !context.ts.isDecorator(inner.parent) &&
      !context.ts.isClassElement(inner.parent) &&
      !(context.ts.isPropertyAccessExpression(inner.parent) && inner.parent.name === inner);
    for (const element of node.members)
      walk(context.ts, element, (inner) => isVariable(inner) && identifiers.push(inner));
    const symbols = yield* raw.getSymbolAtLocation.gen(identifiers.map((one) => toNative(one)));
    identifiers.forEach((one, i) => answers.symbolOfNode.known.set(one, symbol(symbols[i])));
  }

  native.api.batch(...files.flatMap((file) => candidatesIn(context, file)).map(model));
}
