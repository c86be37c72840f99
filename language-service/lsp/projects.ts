import { dirname } from 'node:path';
import { type Config, defaultConfig, pluginOptionsOf } from '../../transformer/hosts/projects/config.js';
import { Configs } from '../../transformer/hosts/projects/configs.js';
import { findUp } from '../../transformer/hosts/projects/packages.js';
import { Project } from '../../transformer/hosts/projects/project.js';
import { SetupError } from '../../transformer/hosts/setup-error.js';
import { isInstalled, slashed } from '../../transformer/hosts/projects/text-file.js';
import { Watcher } from '../../transformer/hosts/projects/watcher.js';
import type { Request } from '../request.js';

/** The projects of the files that an editor has open, with the text that it has for them. */
export class OpenProjects {
  private configs = new Configs();
  /** The tsconfig that each open file had when one could last be read. */
  private readonly lastConfigs = new Map<string, Config>();
  private readonly projects = new Map<string, Project>();
  private readonly texts = new Map<string, string>();
  private readonly watcher: Watcher;

  /** `onChange` hears of a change on disk, and `onProblem` of a tsconfig that cannot be read. */
  constructor(
    onChange: () => void,
    private readonly onProblem: (message: string) => void,
  ) {
    this.watcher = new Watcher(() => {
      this.reload();
      onChange();
    });
  }

  /** Reads everything again when it is next needed. */
  reload(): void {
    this.configs = new Configs();
    for (const project of this.projects.values()) project.forget();
  }

  /** Without a text, the file is closed. */
  edit(name: string, text: string | undefined): void {
    if (text === undefined) this.texts.delete(name);
    else this.texts.set(name, text);
    for (const project of this.projects.values()) project.edit(name, text);
  }

  /** While a tsconfig is broken, as it is half way through an edit, its last settings hold. */
  private configOf(name: string): Config {
    try {
      this.lastConfigs.set(name, this.configs.of(name).config);
    } catch (error) {
      if (!(error instanceof SetupError)) throw error;
      const nearest = findUp(dirname(name), 'tsconfig.json');
      if (nearest) this.watcher.addFiles([slashed(nearest)]);
      if (!this.lastConfigs.has(name)) this.lastConfigs.set(name, defaultConfig(dirname(name)));
      this.onProblem(error.message);
    }
    return this.lastConfigs.get(name) as Config;
  }

  requestFor(name: string): Request | undefined {
    const config = this.configOf(name);
    let project = this.projects.get(config.path);
    if (!project) {
      this.projects.set(config.path, (project = new Project(config)));
      for (const [open, text] of this.texts) project.edit(open, text);
    }
    project.reconfigure(config);
    const file = project.file(name);
    const { context, stamps } = project.loaded;
    this.watcher.add(
      config,
      [...stamps.keys()].filter((source) => !isInstalled(source)),
    );
    return (
      file && { ...context, file, options: pluginOptionsOf(config.options), checksOnly: true, checkCancelled() {} }
    );
  }

  close(): Promise<void> {
    return this.watcher.close();
  }
}
