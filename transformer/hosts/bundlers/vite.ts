import { readFileSync } from 'node:fs';
import { decode } from '../projects/text-file.js';
import { isOnDisk } from './module.js';
import type { Options } from './options.js';
import { createPlugin, type PluginContext } from './plugin.js';

interface WithGraph {
  readonly moduleGraph: { onFileChange(file: string): void };
}

/** The part of Vite's development server that is used here. */
interface Server extends WithGraph {
  readonly environments?: Readonly<Record<string, WithGraph>>;
}

function create(options: Options | undefined): { name: string; [hook: string]: unknown } {
  const { hooks, workspace, dependentsOf } = createPlugin(options);
  const servers = new Set<Server>();
  return {
    ...hooks,
    enforce: 'pre',
    configureServer: (server: Server) => void servers.add(server),
    // Vite refuses to read UTF-16, which TypeScript accepts.
    load(this: PluginContext, id: string) {
      const file = isOnDisk(id) ? decode(readFileSync(id)) : undefined;
      if (file?.encoding !== 'utf16le') return undefined;
      this.addWatchFile(id);
      return file.text;
    },
    // When an import changes, the server keeps the importer's transformed code. A model's depends on its imports.
    watchChange(changed: string) {
      workspace.invalidate();
      const graphs = [...servers].flatMap((server) => Object.values(server.environments ?? { server }));
      for (const file of dependentsOf(changed)) for (const { moduleGraph } of graphs) moduleGraph.onFileChange(file);
    },
  };
}

/**
 * Compiles hybrids in Vite and Vitest.
 *
 * @example
 * export default defineConfig({ plugins: [drizzleHybrid()] });
 */
function drizzleHybrid(options?: Options): { name: string } {
  return create(options);
}

export = Object.assign(drizzleHybrid, { default: drizzleHybrid });
