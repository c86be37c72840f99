import type ts from 'typescript';
import { contextOf } from '../transformer/model/context.js';
import { withoutMissingSql } from './completions.js';
import { withFindings } from './diagnostics.js';
import { fixAll, fixesAt, isOurFix } from './fixes/index.js';
import { withSql } from './hover/index.js';
import { definitionAt, namesOfRenamed, withNamedReferences } from './navigation.js';
import { REFACTOR, refactorEdits, refactorsAt } from './refactor.js';
import type { Request } from './request.js';

/** The project's language service, with our answers added to TypeScript's. */
export function decorate(compiler: typeof ts, info: ts.server.PluginCreateInfo): ts.LanguageService {
  const { languageService: service, languageServiceHost: host, project } = info;
  const log = (message: string): void => project.projectService.logger.info(`drizzle-hybrid: ${message}`);

  function checkCancelled(): void {
    if (host.getCancellationToken?.().isCancellationRequested()) throw new compiler.OperationCanceledException();
  }

  /** Improves on TypeScript's answer. Should that fail, its answer stands. */
  function improve<T>(fileName: string, given: T, better: (request: Request, given: T) => T): T {
    try {
      const program = service.getProgram();
      const file = program?.getSourceFile(fileName);
      if (!program || !file) return given;
      return better(
        { ...contextOf(compiler, program), file, options: info.config ?? {}, checksOnly: true, checkCancelled },
        given,
      );
    } catch (error) {
      if (error instanceof compiler.OperationCanceledException) throw error;
      log(`failed in ${fileName}: ${error instanceof Error ? error.stack : String(error)}`);
      return given;
    }
  }

  const ours: Partial<ts.LanguageService> = {
    getSemanticDiagnostics: (fileName) => improve(fileName, service.getSemanticDiagnostics(fileName), withFindings),

    getQuickInfoAtPosition: (fileName, position, ...rest) =>
      improve(
        fileName,
        service.getQuickInfoAtPosition(fileName, position, ...rest),
        (request, given) => given && withSql(request, position, given),
      ),

    getCompletionsAtPosition: (fileName, position, ...rest) =>
      improve(
        fileName,
        service.getCompletionsAtPosition(fileName, position, ...rest),
        (request, given) => given && withoutMissingSql(request, position, given),
      ),

    getCodeFixesAtPosition: (fileName, start, end, codes, format, preferences) =>
      improve(
        fileName,
        service.getCodeFixesAtPosition(fileName, start, end, codes, format, preferences),
        (request, given) => [...fixesAt(request, { pos: start, end }, codes), ...given],
      ),

    getCombinedCodeFix: (scope, id, format, preferences) =>
      isOurFix(id)
        ? improve<ts.CombinedCodeActions>(scope.fileName, { changes: [] }, (request) => fixAll(request, id))
        : service.getCombinedCodeFix(scope, id, format, preferences),

    getApplicableRefactors: (fileName, range, preferences, reason, kind, ...rest) =>
      improve(
        fileName,
        service.getApplicableRefactors(fileName, range, preferences, reason, kind, ...rest),
        (request, given) => [...given, ...refactorsAt(request, range, reason, kind)],
      ),

    getEditsForRefactor: (fileName, format, range, refactor, ...rest) =>
      refactor === REFACTOR
        ? improve<ts.RefactorEditInfo | undefined>(fileName, undefined, (request) => refactorEdits(request, range))
        : service.getEditsForRefactor(fileName, format, range, refactor, ...rest),

    getDefinitionAndBoundSpan: (fileName, position) =>
      improve(
        fileName,
        service.getDefinitionAndBoundSpan(fileName, position),
        (request, given) => definitionAt(request, position) ?? given,
      ),

    getDefinitionAtPosition: (fileName, position, ...rest) =>
      improve(
        fileName,
        service.getDefinitionAtPosition(fileName, position, ...rest),
        (request, given) => definitionAt(request, position)?.definitions ?? given,
      ),

    findReferences: (fileName, position) =>
      improve(
        fileName,
        service.findReferences(fileName, position),
        (request, given) => given && withNamedReferences(request, given),
      ),

    findRenameLocations: (fileName, position, inStrings, inComments, preferences) =>
      improve(
        fileName,
        service.findRenameLocations(fileName, position, inStrings, inComments, preferences as ts.UserPreferences),
        (request, given) => given && [...given, ...namesOfRenamed(request, given)],
      ),
  };

  log(`loaded for ${project.getProjectName()}, on TypeScript ${compiler.version}`);
  return { ...service, ...ours };
}
