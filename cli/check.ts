import type ts from 'typescript';
import { catalogue } from '../transformer/diagnostics/catalogue.js';
import { diagnosticsOf } from '../transformer/hosts/projects/file-diagnostics.js';
import type { Syntax } from '../transformer/model/compiler.js';
import { candidatesIn, membersOf } from '../transformer/model/members.js';
import type { CheckOptions } from './arguments.js';
import { counted, framed } from './output.js';
import { shown } from './paths.js';
import { sourcesOf } from './projects.js';

interface Reported {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
  readonly severity: 'error' | 'warning';
  readonly code: number;
  readonly name: string;
  readonly message: string;
}

function describe(compiler: Syntax, diagnostic: ts.DiagnosticWithLocation): Reported {
  const { file, start, length, code, category, messageText } = diagnostic;
  const [from, to] = [start, start + length].map((position) => file.getLineAndCharacterOfPosition(position));
  return {
    file: shown(file.fileName),
    line: from.line + 1,
    column: from.character + 1,
    endLine: to.line + 1,
    endColumn: to.character + 1,
    severity: category === compiler.DiagnosticCategory.Error ? 'error' : 'warning',
    code,
    name: Object.entries(catalogue).find(([, entry]) => entry.code === code)?.[0] ?? 'syntax',
    message: compiler.flattenDiagnosticMessageText(messageText, '\n'),
  };
}

/** Prints the errors and warnings of a project's hybrids, and gives the exit code. */
export function check(tsconfig: string, { json, maxWarnings }: CheckOptions): number {
  const findings: Reported[] = [];
  let members = 0;
  for (const { context, file } of sourcesOf(tsconfig)) {
    for (const owner of candidatesIn(context, file)) members += membersOf(context, owner).length;
    for (const diagnostic of diagnosticsOf(context, file)) {
      findings.push(describe(context.ts, diagnostic));
      if (!json) console.log(framed(context.ts, diagnostic, process.stdout));
    }
  }

  const errors = findings.filter(({ severity }) => severity === 'error').length;
  const warnings = findings.length - errors;
  const excess = warnings > maxWarnings ? `, and --max-warnings is ${maxWarnings}` : '';
  console.log(
    json
      ? JSON.stringify({ members, errors, warnings, findings }, null, 2)
      : `Checked ${counted(members, 'member')}: ${counted(errors, 'error')}, ${counted(warnings, 'warning')}${excess}.`,
  );
  return errors > 0 || excess ? 1 : 0;
}
