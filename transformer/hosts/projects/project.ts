import type ts from 'typescript';
import type { Context } from '../../model/context.js';
import type { Loaded, ProgramSpec } from '../compilers/compiler.js';
import type { Config } from './config.js';
import type { ModuleFormat } from '../compilers/emit-options.js';
import { stampOf } from './text-file.js';

/** The program of one tsconfig. It is made on first use, and again after a change. */
export class Project {
  /** Text that a host has in place of a file's own. With a stamp, it holds for as long as the file stays as it was. */
  private readonly overlays = new Map<string, { readonly text: string; readonly stamp?: string }>();
  /** Files that a host has asked for and the tsconfig leaves out. */
  private readonly extras = new Set<string>();
  private load: (spec: ProgramSpec) => Loaded;
  private current?: Loaded;

  /** Without a format the options are the project's own, which is what checking needs. */
  constructor(
    private config: Config,
    private readonly format?: ModuleFormat,
  ) {
    this.load = config.compiler.loader();
  }

  /** Takes up a tsconfig that has been read again. */
  reconfigure(config: Config): void {
    if (config === this.config) return;
    const shapeOf = ({ options, fileNames, references }: Config): string =>
      JSON.stringify([options, fileNames, references]);
    if (config.compiler !== this.config.compiler) this.load = config.compiler.loader();
    if (config.compiler !== this.config.compiler || shapeOf(config) !== shapeOf(this.config)) this.forget();
    this.config = config;
  }

  /** The same, and whatever has changed in its files. */
  refresh(config: Config): void {
    this.reconfigure(config);
    if ([...(this.current?.stamps ?? [])].some(([name, stamp]) => stamp !== stampOf(name))) this.forget();
  }

  /** Has the program made again, as is needed once a file that an import could not find is there. */
  forget(): void {
    this.current = undefined;
  }

  get loaded(): Loaded {
    const { config, format, extras } = this;
    if (this.current) return this.current;
    const options = { ...(format ? config.compiler.emitOptions(config.options, format) : config.options) };
    if ([...extras].some((name) => /\.[cm]?jsx?$/.test(name))) options.allowJs = true;
    const holding = [...this.overlays].filter(([name, { stamp }]) => stamp === undefined || stamp === stampOf(name));
    const overlays = new Map(holding.map(([name, { text }]) => [name, text]));
    const rootNames = [...config.fileNames, ...extras];
    return (this.current = this.load({ rootNames, options, references: config.references, overlays, format }));
  }

  get context(): Context {
    return this.loaded.context;
  }

  /** Sets the text that an editor has for a file, or with none goes back to the file's own. */
  edit(name: string, text: string | undefined): void {
    if (text === undefined) this.overlays.delete(name);
    else this.overlays.set(name, { text });
    if (this.current?.stamps.has(name) && this.current.context.program.getSourceFile(name)?.text !== text)
      this.forget();
  }

  /** The program's file of this name, with this text. */
  open(name: string, text: string): ts.SourceFile {
    this.edit(name, text);
    this.overlays.set(name, { text, stamp: stampOf(name) });
    return this.file(name);
  }

  file(name: string): ts.SourceFile {
    const program = this.current?.context.program;
    const file = program?.getSourceFile(name);
    if (
      !this.config.includes.has(name) &&
      !this.extras.has(name) &&
      (!file || program?.isSourceFileFromExternalLibrary(file))
    ) {
      this.extras.add(name);
      this.forget();
    }
    return this.context.program.getSourceFile(name) as ts.SourceFile;
  }
}
