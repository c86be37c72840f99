import type ts from 'typescript';
import { isTranslated, outcomesOf } from '../transformer/analysis/member.js';
import { catalogue } from '../transformer/diagnostics/catalogue.js';
import type { Context } from '../transformer/model/context.js';
import { rowFunctionsIn, type ScannedFunction } from '../transformer/model/scan/row-functions.js';
import { schemaOf } from '../transformer/model/scan/tables.js';
import { formatSql, previewOf } from '../transformer/preview/index.js';
import type { ScanOptions } from './arguments.js';
import { counted } from './output.js';
import { shown } from './paths.js';
import { Progress } from './progress.js';
import { configsToScan, sourcesIn } from './projects.js';

interface Position {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** One function, as `--json` gives it. */
interface Scanned extends Position {
  readonly name: string;
  readonly table: string;
  readonly compiles: boolean;
  /** Set if it reads a relation, and so needs `models(schema)`. */
  readonly readsRelations?: boolean;
  /** The first reason why it does not compile. */
  readonly cause?: Position & { readonly code: number; readonly name: string; readonly message: string };
  readonly sql?: string;
}

function positionOf(node: ts.Node): Position {
  const file = node.getSourceFile();
  const { line, character } = file.getLineAndCharacterOfPosition(node.getStart());
  return { file: shown(file.fileName), line: line + 1, column: character + 1 };
}

function sqlOf(context: Context, found: ScannedFunction): string {
  const [{ sql, dialect, reason }] = previewOf(context, found);
  return sql === undefined ? `-- No SQL to show. ${reason}` : formatSql(sql, dialect);
}

function tried(context: Context, found: ScannedFunction, withSql: boolean): Scanned {
  const [outcome] = outcomesOf(context, found, found.row, 'get').values();
  const about = { ...positionOf(found.nameNode), name: found.label, table: found.table.name.text };
  if (isTranslated(outcome)) {
    const sql = withSql ? sqlOf(context, found) : undefined;
    return { ...about, compiles: true, readsRelations: outcome.rowsRead.has('others'), sql };
  }
  const { node, name, message } = outcome;
  return { ...about, compiles: false, cause: { ...positionOf(node), code: catalogue[name].code, name, message } };
}

function describe({ file, line, name, table, cause, readsRelations, sql }: Scanned): string {
  const title = `${name} (${table}), ${file}:${line}`;
  if (cause) return `no   ${title}\n     ${cause.message} (TS${cause.code}, ${cause.file}:${cause.line})`;
  const lines = [`yes  ${title}${readsRelations ? ', through models(schema)' : ''}`, ...(sql?.split('\n') ?? [])];
  return lines.join('\n     ');
}

function summaryOf(tables: number, functions: readonly Scanned[], procedures: number): string {
  if (tables === 0)
    return "Found no table. Install the project's packages, so that drizzle-orm has its types, or name the schema's tsconfig with -p.";
  const compiling = functions.filter(({ compiles }) => compiles).length;
  const left = procedures > 0 ? ` Left out: ${procedures} async, or with markup or no result.` : '';
  return `${counted(tables, 'table')}. Of ${counted(functions.length, 'function')} on their rows, ${compiling} ${compiling === 1 ? 'compiles' : 'compile'}.${left}`;
}

/** Prints the project's functions that take a row, and whether each compiles. What does not compile is no failure. */
export function scanProject({ project, json, sql }: ScanOptions): number {
  const functions: Scanned[] = [];
  const tables = new Set<string>();
  let procedures = 0;
  const configs = configsToScan(project);
  const progress = new Progress(new Set(configs.flatMap(({ fileNames }) => fileNames)).size);
  for (const { context, file } of sourcesIn(configs)) {
    progress.step();
    const schema = schemaOf(context, context.program);
    for (const { name } of schema.tables) tables.add(`${name.getSourceFile().fileName} ${name.text}`);
    // What the parser makes of broken syntax is not what the author meant.
    if (schema.tables.length === 0 || context.program.getSyntacticDiagnostics(file).length > 0) continue;
    for (const found of rowFunctionsIn(context, file)) {
      if (found.isProcedure) procedures++;
      else functions.push(tried(context, found, sql));
      if (!found.isProcedure && !json) progress.print(describe(functions[functions.length - 1]));
    }
  }
  const compiling = functions.filter(({ compiles }) => compiles).length;
  progress.print(
    json
      ? JSON.stringify(
          { tables: tables.size, found: functions.length, compiling, leftOut: procedures, functions },
          null,
          2,
        )
      : `${functions.length > 0 ? '\n' : ''}${summaryOf(tables.size, functions, procedures)}`,
  );
  return 0;
}
