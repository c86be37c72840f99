import type ts from 'typescript';
import { catalogue, type DiagnosticName } from './catalogue.js';

/** One error or warning, at the node that it is about. */
export interface Finding {
  readonly name: DiagnosticName;
  readonly node: ts.Node;
  readonly message: string;
  /** The member in whose body or declaration it was found. */
  readonly member?: ts.ClassElement;
  /** The declaration that it speaks of, such as the plain getter that a hybrid reads. */
  readonly related?: ts.Declaration;
}

export interface Details {
  readonly fix?: string;
  readonly related?: ts.Declaration;
}

/** Stops the translation of a body. `cause` continues a sentence whose subject is the member. */
export class Refusal {
  constructor(
    readonly name: DiagnosticName,
    readonly node: ts.Node,
    readonly cause: string,
    readonly details: Details = {},
  ) {}
}

export function refuse(name: DiagnosticName, node: ts.Node, cause: string, details?: Details | string): never {
  throw new Refusal(name, node, cause, typeof details === 'string' ? { fix: details } : details);
}

export function finding(
  name: DiagnosticName,
  node: ts.Node,
  statement: string,
  details: Details & { member?: ts.ClassElement } = {},
): Finding {
  const { fix = catalogue[name].fix, related, member } = details;
  return { name, node, message: `${statement}. ${fix}`, related, member };
}

/** A refusal as a finding, with the way out that every body has. */
export function refused(
  { name, node, cause, details }: Refusal,
  subject: string,
  member: ts.ClassElement,
  escape: string,
): Finding {
  const first = details.fix ?? catalogue[name].fix;
  const fix = `${first}${first.includes(' or ') ? '. Or' : ', or'} ${escape}.`;
  return finding(name, node, `${subject} ${cause}`, { ...details, fix, member });
}

export const isError = ({ name }: Finding): boolean => catalogue[name].severity === 'error';

export function toDiagnostic(compiler: typeof ts, found: Finding): ts.DiagnosticWithLocation {
  const { node, name, message } = found;
  const file = node.getSourceFile();
  return {
    file,
    start: node.getStart(file),
    length: node.getWidth(file),
    messageText: message,
    category: isError(found) ? compiler.DiagnosticCategory.Error : compiler.DiagnosticCategory.Warning,
    code: catalogue[name].code,
    source: 'drizzle-hybrid',
  };
}
