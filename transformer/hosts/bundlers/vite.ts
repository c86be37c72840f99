import { readFileSync } from 'node:fs';
import { createVitePlugin } from 'unplugin';
import { decode } from '../text-file.js';
import { isOnDisk } from './module.js';
import type { Options } from './options.js';
import { createPlugin } from './plugin.js';

interface WithGraph {
  readonly moduleGraph: { onFileChange(file: string): void };
}

/** The part of Vite's development server that is used here. */
interface Server extends WithGraph {
  readonly environments?: Readonly<Record<string, WithGraph>>;
}

const create = createVitePlugin<Options | undefined, false>((options) => {
  const { hooks, workspace, dependentsOf } = createPlugin(options);
  const servers = new Set<Server>();
  return {
    ...hooks,
    vite: { configureServer: (server: Server) => void servers.add(server) },
    // Vite refuses to read UTF-16, which TypeScript accepts.
    load(id) {
      const file = isOnDisk(id) ? decode(readFileSync(id)) : undefined;
      if (file?.encoding !== 'utf16le') return undefined;
      this.addWatchFile(id);
      return file.text;
    },
    // When an import changes, the server keeps the importer's transformed code. A model's depends on its imports.
    watchChange(changed) {
      workspace.invalidate();
      const graphs = [...servers].flatMap((server) => Object.values(server.environments ?? { server }));
      for (const file of dependentsOf(changed)) for (const { moduleGraph } of graphs) moduleGraph.onFileChange(file);
    },
  };
});

/**
 * Compiles hybrids in Vite and Vitest.
 *
 * @example
 * export default defineConfig({ plugins: [drizzleHybrid()] });
 */
const drizzleHybrid = (options?: Options): { name: string } => create(options);

export = Object.assign(drizzleHybrid, { default: drizzleHybrid });
