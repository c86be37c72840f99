import { dirname } from 'node:path';
import { hasModels } from '../../emit/plan.js';
import type { Context } from '../../model/context.js';
import { inlineCandidatesIn } from '../../model/inlines.js';
import { candidatesIn, decoratorsOn } from '../../model/members.js';
import { inputsOfConfigs, inputsOfFiles, inputsOfProgram, packageIn } from '../cache/inputs.js';
import { type Answers, type Probe, probeFor } from '../cache/probes.js';
import type { Computed } from '../cache/store.js';
import { asksForModules, type ModuleFormat } from '../compilers/emit-options.js';
import { loadCompiler } from '../compilers/load-compiler.js';
import type { Output } from '../compilers/source-map.js';
import type { Config } from './config.js';
import { Configs } from './configs.js';
import { dependenciesOf } from './dependencies.js';
import { diagnosticsOf } from './file-diagnostics.js';
import { toMessage } from './message.js';
import { Project } from './project.js';
import { mayNeedCompiling, mayUseModels } from './screening.js';
import type { Result } from './workspace.js';

/** What a `Workspace` does when its cache has no answer. Each file gets the program of its own tsconfig. */
export class Compilation {
  private configs: Configs;
  private readonly projects = new Map<string, Project>();
  private readonly fresh = new Set<Project>();
  private readonly programInputs = new WeakMap<Context, Answers>();

  constructor(
    private readonly format: ModuleFormat,
    private readonly tsconfig: string | undefined,
    private readonly answer: (question: Probe) => string,
  ) {
    this.configs = new Configs(tsconfig);
  }

  invalidate(): void {
    this.configs = new Configs(this.tsconfig);
    this.fresh.clear();
  }

  /** Whether a file has a decorated member, or calls some `inline`. Only their types can tell whose those are. */
  syntaxOf(name: string, text: string): { readonly hasDecorators: boolean; readonly hasInlines: boolean } {
    if (!mayNeedCompiling(name, text)) return { hasDecorators: false, hasInlines: false };
    const { ts } = loadCompiler(dirname(name));
    const file = ts.createSourceFile(name, text, ts.ScriptTarget.Latest);
    const elements = candidatesIn({ ts }, file).flatMap(({ members }) => [...members]);
    return {
      hasDecorators: elements.some((element) => decoratorsOn({ ts }, element).length > 0),
      hasInlines: inlineCandidatesIn({ ts }, file).length > 0,
    };
  }

  compile(name: string, text: string): Computed<Result | undefined> {
    const { hasDecorators, hasInlines } = this.syntaxOf(name, text);
    const mayChange = hasDecorators || hasInlines;
    if (!mayChange && !mayUseModels(name, text)) return { value: undefined, own: {} };
    const [config, ofConfigs] = this.configOf(name);
    if (!mayChange && !config.includes.has(name)) return { value: undefined, own: ofConfigs };

    const project = this.projectOf(config);
    const file = project.open(name, text);
    const { context, stamps, emit } = project.loaded;
    const messages = diagnosticsOf(context, file).map((diagnostic) => toMessage(context.ts, diagnostic));
    const errors = messages.filter(({ severity }) => severity === 'error');
    const dependencies = dependenciesOf(context, file);
    if (!this.programInputs.has(context))
      this.programInputs.set(context, inputsOfProgram(this.answer, context, stamps.keys(), config));
    return {
      value: {
        output: errors.length === 0 && hasModels(context, file) ? emit(file) : undefined,
        errors,
        warnings: messages.filter(({ severity }) => severity === 'warning'),
        dependencies: [...config.files, ...dependencies.map(({ fileName }) => fileName)],
      },
      // An error can be cured by a file that is none of the dependencies, such as one that was missing.
      own: errors.length === 0 ? { ...ofConfigs, ...inputsOfFiles(dependencies) } : undefined,
      shared: this.programInputs.get(context),
    };
  }

  transpile(name: string, text: string): Computed<Result & { readonly output: Output }> {
    const [config, own] = this.configOf(name);
    const { compiler, options } = config;
    const { errors, output } = compiler.transpile(name, text, compiler.emitOptions(options, this.format));
    const messages = errors.map((error) => toMessage(compiler.ts, error));
    return { value: { output, errors: messages, warnings: [], dependencies: config.files }, own };
  }

  resolve(specifier: string, importer: string): Computed<string | undefined> {
    const [{ compiler, options }, own] = this.configOf(importer);
    const found = compiler.resolve(specifier, importer, {
      ...compiler.emitOptions(options, 'module'),
      resolveJsonModule: true,
    });
    if (found === undefined || /\.d\.[cm]?ts$/.test(found)) return { value: undefined };
    const questions = [
      probeFor('folder', dirname(found)),
      probeFor('folder', dirname(dirname(found))),
      probeFor('package', dirname(importer), packageIn(specifier) ?? ''),
    ];
    return { value: found, own: { ...own, ...Object.fromEntries(questions.map((one) => [one, this.answer(one)])) } };
  }

  declaredFormat(name: string): Computed<ModuleFormat> {
    const [{ options }, own] = this.configOf(name);
    return { value: asksForModules(options) ? 'module' : 'commonjs', own };
  }

  /** A file's tsconfig, and the probes for every one that was looked at to find it. */
  private configOf(name: string): [Config, Answers] {
    const { config, considered } = this.configs.of(name);
    return [config, inputsOfConfigs(this.answer, name, considered)];
  }

  private projectOf(config: Config): Project {
    const project = this.projects.get(config.path) ?? new Project(config, this.format);
    this.projects.set(config.path, project);
    if (!this.fresh.has(project)) project.refresh(config);
    this.fresh.add(project);
    return project;
  }
}
