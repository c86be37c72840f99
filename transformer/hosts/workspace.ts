import type ts from 'typescript';
import { hasModels } from '../emit/transform.js';
import type { Config } from './config.js';
import { Configs } from './configs.js';
import { dependenciesOf } from './dependencies.js';
import type { ModuleFormat } from './emit-options.js';
import { diagnosticsOf } from './file-diagnostics.js';
import { emitFile, type Output } from './output.js';
import { Project } from './project.js';
import { hasDecorators, mayUseModels } from './screening.js';
import { slashed } from './text-file.js';

export interface Result {
  readonly ts: typeof ts;
  /** Missing if the file has errors, or no models. */
  readonly output?: Output;
  readonly errors: readonly ts.DiagnosticWithLocation[];
  readonly warnings: readonly ts.DiagnosticWithLocation[];
  /** A change to one of these files can change the result. */
  dependencies(): string[];
}

/** Compiles files one by one, for a host that is handed them so. Each gets the program of its own tsconfig. */
export class Workspace {
  private configs: Configs;
  private readonly projects = new Map<string, Project>();
  private readonly fresh = new Set<Project>();

  constructor(
    private readonly format: ModuleFormat,
    private readonly tsconfig?: string,
  ) {
    this.configs = new Configs(tsconfig);
  }

  /** Says that files may have changed. The disk is looked at when the next file is compiled. */
  invalidate(): void {
    this.configs = new Configs(this.tsconfig);
    this.fresh.clear();
  }

  configOf(path: string): Config {
    return this.configs.of(slashed(path));
  }

  /** Gives nothing for a file that is no concern of ours, and starts no program for it. */
  compile(path: string, text: string): Result | undefined {
    const name = slashed(path);
    if (!hasDecorators(name, text) && !(mayUseModels(name, text) && this.configOf(name).includes.has(name)))
      return undefined;
    const config = this.configOf(name);
    const project = this.projectOf(config);
    const file = project.open(name, text);
    const { context } = project;
    const diagnostics = diagnosticsOf(context, file);
    const errors = diagnostics.filter(({ category }) => category === context.ts.DiagnosticCategory.Error);
    return {
      ts: context.ts,
      output: errors.length === 0 && hasModels(context, file) ? emitFile(context, file) : undefined,
      errors,
      warnings: diagnostics.filter((diagnostic) => !errors.includes(diagnostic)),
      dependencies: () => [...config.files, ...dependenciesOf(context, file).map(({ fileName }) => fileName)],
    };
  }

  private projectOf(config: Config): Project {
    const project = this.projects.get(config.path) ?? new Project(config, this.format);
    this.projects.set(config.path, project);
    if (!this.fresh.has(project)) project.refresh(config);
    this.fresh.add(project);
    return project;
  }
}
