import type ts from 'typescript';
import { nameNode } from '../transformer/analysis/translate.js';
import { dialects } from '../transformer/dialects/index.js';
import { diagnosticsOf } from '../transformer/hosts/projects/file-diagnostics.js';
import { SetupError } from '../transformer/hosts/setup-error.js';
import type { Context } from '../transformer/model/context.js';
import { type Inline, inlinesIn, type Subject } from '../transformer/model/inlines.js';
import { candidatesIn, type Member, membersOf } from '../transformer/model/members.js';
import { modelWithKindsAt, type RowWithKinds } from '../transformer/model/one-of.js';
import { instancesOf, memberNamed } from '../transformer/model/row-type.js';
import { lineageOf } from '../transformer/model/schema.js';
import { propertyNames } from '../transformer/model/types.js';
import { formatSql, type Preview, previewOf } from '../transformer/preview/index.js';
import { framed } from './output.js';
import { shown } from './paths.js';
import { sourcesOf } from './projects.js';

function nameOfClass({ ts }: Context, node: ts.ClassLikeDeclaration): string {
  return ts.getNameOfDeclaration(node)?.getText() ?? 'default';
}

/** A class's hybrids: its own, then those that it inherits from the project's other classes. */
function hybridsOf(context: Context, node: ts.ClassLikeDeclaration): Member[] {
  const row = instancesOf(context, node);
  const inherited = propertyNames(row.type).flatMap((name) => memberNamed(context, row, name) ?? []);
  return [...new Set([...membersOf(context, node), ...inherited])].filter(({ role }) => role === 'hybrid');
}

/** A class, or a constant that is a `oneOf`. */
interface Explained {
  readonly name: string;
  readonly node: ts.Node;
  readonly row: RowWithKinds;
  readonly hybrids: readonly Member[];
}

function modelsIn(context: Context, file: ts.SourceFile): Explained[] {
  const classes = candidatesIn(context, file).map((node) => ({
    name: nameOfClass(context, node),
    node,
    row: instancesOf(context, node),
    hybrids: hybridsOf(context, node),
  }));
  const constants = file.text.includes('oneOf')
    ? file.statements
        .filter(context.ts.isVariableStatement)
        .flatMap(({ declarationList }) => [...declarationList.declarations])
    : [];
  const unions = constants.flatMap((node) => {
    const row = modelWithKindsAt(context, node.initializer);
    const [base] = row?.kinds ? lineageOf(context, row.type) : [];
    return row && base ? [{ name: node.name.getText(), node, row, hybrids: hybridsOf(context, base) }] : [];
  });
  return [...classes, ...unions];
}

function describe(label: string, subject: Subject, preview: Preview): string {
  const { dialect, sql, reason, set, columns, gaps, differences } = preview;
  const file = subject.declaration.getSourceFile();
  const { line } = file.getLineAndCharacterOfPosition(nameNode(subject).getStart());
  return [
    `-- ${label} (${dialects[dialect].runtime.title}, ${shown(file.fileName)}:${line + 1})`,
    ...(columns.length > 0 ? [`-- Reads ${columns.join(', ')}.`] : []),
    ...[...gaps, ...differences].map((sentence) => `-- ${sentence}`),
    sql === undefined ? `-- No SQL to show. ${reason}` : formatSql(sql, dialect),
    ...(set === undefined ? [] : ['-- Its setter, in toUpdate:', formatSql(set, dialect)]),
    '',
  ].join('\n');
}

/** What a call names its rows by. In a table's own checks and indexes, that is the table's constant. */
function rowsNameOf({ ts }: Context, { rows, call }: Inline): string {
  const isInside = rows !== call.arguments[0] && ts.isVariableDeclaration(rows.parent);
  return (isInside ? (rows.parent as ts.VariableDeclaration).name : call.arguments[0]).getText();
}

function notFound(target: string, known: readonly string[]): never {
  const [model] = target.split('.');
  const members = known.filter((label) => label.startsWith(`${model}.`));
  const choices = new Set(members.length > 0 ? members : known.map((label) => label.split('.')[0]));
  const hint = choices.size > 0 ? `Choose from ${[...choices].join(', ')}.` : 'This project has no hybrids.';
  throw new SetupError(
    `There is no ${members.length > 0 ? 'hybrid' : 'class with hybrids'} '${members.length > 0 ? target : model}'. ${hint}`,
  );
}

/** Prints the SQL of the hybrids that `target` names, or of all, and gives the exit code. */
export function explain(tsconfig: string, target: string | undefined): number {
  const known: string[] = [];
  const errors = new Set<string>();
  let printed = 0;
  for (const { context, file } of sourcesOf(tsconfig)) {
    const isBroken = context.program.getSyntacticDiagnostics(file).length > 0;
    const report = (source: ts.SourceFile, within?: ts.Node): boolean => {
      const found = diagnosticsOf(context, source)
        .filter(({ category }) => category === context.ts.DiagnosticCategory.Error)
        .filter(({ start }) => !within || (within.pos <= start && start < within.end));
      for (const error of found) errors.add(framed(context.ts, error, process.stderr));
      return found.length > 0;
    };
    if (isBroken || target === undefined) report(file);
    if (isBroken) continue;
    const show = (model: string, subject: Subject, row?: RowWithKinds): void => {
      const label = `${model}.${subject.name}`;
      known.push(label);
      if (target !== undefined && target !== model && target !== label) return;
      if (report(subject.declaration.getSourceFile(), subject.declaration)) return;
      for (const preview of previewOf(context, subject, row)) console.log(describe(label, subject, preview));
      printed++;
    };
    for (const { name, node, row, hybrids } of modelsIn(context, file)) {
      if (target === name) report(file, node);
      for (const member of hybrids) show(name, member, row);
    }
    for (const inline of inlinesIn(context, file)) {
      if (inline.name !== 'verify') show(rowsNameOf(context, inline), inline);
    }
  }
  for (const error of errors) console.error(error);
  if (errors.size > 0) return 1;
  if (printed === 0 && target !== undefined) notFound(target, known);
  if (printed === 0) console.log('-- This project has no hybrids.');
  return 0;
}
