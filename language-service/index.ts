import type ts from 'typescript';
import { catalogue } from '../transformer/diagnostics/catalogue.js';
import { decorate } from './service.js';

/**
 * An editor asks for fixes only for the codes that the server lists, and VS Code asks for that list without naming a
 * project, so no plugin is consulted. The compiler's own registry is the one way onto it.
 */
function announceCodes(compiler: typeof ts): void {
  const { codefix } = compiler as { codefix?: { registerCodeFix?(fix: object): void } };
  const known = new Set(compiler.getSupportedCodeFixes());
  const errorCodes = Object.values(catalogue).flatMap(({ code }) => (known.has(String(code)) ? [] : [code]));
  codefix?.registerCodeFix?.({ errorCodes, getCodeActions: () => undefined });
}

/** `drizzle-hybrid/language-service`, as tsserver calls a plugin. */
function plugin({ typescript }: { typescript: typeof ts }): ts.server.PluginModule {
  announceCodes(typescript);
  return { create: (info) => decorate(typescript, info) };
}

export = plugin;
