import type ts from 'typescript';
import type { Context } from '../model/context.js';
import type { Config } from './config.js';
import { emitOptions, type ModuleFormat } from './emit-options.js';
import { stampOf } from './text-file.js';

interface Parsed {
  readonly file: ts.SourceFile;
  readonly stamp: string;
}

/** The program of one tsconfig. It is made on first use, and after a change only the changed files are parsed again. */
export class Project {
  private readonly parsed = new Map<string, Parsed>();
  /** Text that a host has in place of a file's own, for as long as the file stays as it was. */
  private readonly overlays = new Map<string, { readonly text: string; readonly stamp: string }>();
  /** Files that a host has asked for and the tsconfig leaves out. */
  private readonly extras = new Set<string>();
  private previous?: ts.Program;
  private current?: Context;

  /** Without a format the options are the project's own, which is what checking needs. */
  constructor(
    private config: Config,
    private readonly format?: ModuleFormat,
  ) {}

  /** Takes up whatever has changed on disk. */
  refresh(config: Config): void {
    const same = (pick: (parsed: ts.ParsedCommandLine) => unknown): boolean =>
      JSON.stringify(pick(config.parsed)) === JSON.stringify(pick(this.config.parsed));
    if (!same(({ options }) => options)) this.parsed.clear();
    if (!same(({ options, fileNames, projectReferences }) => [options, fileNames, projectReferences]))
      this.current = undefined;
    this.config = config;
    for (const [name, { stamp }] of this.parsed) if (stamp !== stampOf(name)) this.forget(name);
  }

  get context(): Context {
    if (!this.current) {
      const program = (this.previous = this.createProgram());
      this.current = { ts: this.config.ts, program, checker: program.getTypeChecker() };
    }
    return this.current;
  }

  /** The program's file of this name, with this text. */
  open(name: string, text: string): ts.SourceFile {
    this.overlays.set(name, { text, stamp: stampOf(name) });
    if (this.parsed.has(name) && this.parsed.get(name)?.file.text !== text) this.forget(name);
    const program = this.current?.program;
    const file = program?.getSourceFile(name);
    if (!this.config.includes.has(name) && (!file || program?.isSourceFileFromExternalLibrary(file))) {
      this.extras.add(name);
      this.current = undefined;
    }
    return this.context.program.getSourceFile(name) as ts.SourceFile;
  }

  private forget(name: string): void {
    this.parsed.delete(name);
    this.current = undefined;
  }

  private overlayOf(name: string): string | undefined {
    const overlay = this.overlays.get(name);
    return overlay && overlay.stamp === stampOf(name) ? overlay.text : undefined;
  }

  private createProgram(): ts.Program {
    const { ts: compiler, parsed } = this.config;
    const options = { ...(this.format ? emitOptions(compiler, parsed.options, this.format) : parsed.options) };
    if ([...this.extras].some((name) => /\.[cm]?jsx?$/.test(name))) options.allowJs = true;
    const host = compiler.createCompilerHost(options);
    const { getSourceFile, readFile } = host;
    host.readFile = (name) => this.overlayOf(name) ?? readFile(name);
    host.jsDocParsingMode = compiler.JSDocParsingMode?.ParseForTypeErrors;
    host.getSourceFile = (name, settings, onError, fresh) => {
      const known = fresh ? undefined : this.parsed.get(name);
      if (known) return known.file;
      // What `require` asks for is CommonJS, whatever its package says.
      if (this.format === 'commonjs' && typeof settings === 'object' && !/\.d\.[cm]?ts$/.test(name))
        settings = { ...settings, impliedNodeFormat: compiler.ModuleKind.CommonJS };
      const stamp = stampOf(name);
      const file = getSourceFile(name, settings, onError);
      if (file) this.parsed.set(name, { file, stamp });
      return file;
    };
    return compiler.createProgram({
      rootNames: [...parsed.fileNames, ...this.extras],
      options,
      projectReferences: parsed.projectReferences,
      // As in the editor, a referenced project is read from its sources and need not have been built.
      host: Object.assign(host, { useSourceOfProjectReferenceRedirect: () => true }),
      oldProgram: this.previous,
    });
  }
}
