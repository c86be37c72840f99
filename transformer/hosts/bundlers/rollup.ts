import { createRollupPlugin } from 'unplugin';
import { readText } from '../text-file.js';
import { hasDecorators } from '../screening.js';
import { isOnDisk } from './module.js';
import type { Options } from './options.js';
import { createPlugin } from './plugin.js';

const create = createRollupPlugin<Options | undefined, false>((options) => {
  const { hooks, workspace } = createPlugin(options);
  return {
    ...hooks,
    // @rollup/plugin-typescript compiles a file as it loads it, which would leave nothing to transform.
    load(id) {
      if (!isOnDisk(id)) return undefined;
      const text = readText(id);
      if (!hasDecorators(id, text) && !/\bModel\b/.test(text)) return undefined;
      const result = workspace.compile(id, text);
      if (!result?.output && !result?.errors.length) return undefined;
      this.addWatchFile(id);
      return text;
    },
  };
});

/**
 * Compiles hybrids in Rollup. It goes before the plugin that compiles TypeScript.
 *
 * @example
 * export default { input: 'src/main.ts', plugins: [drizzleHybrid(), typescript()] };
 */
const drizzleHybrid = (options?: Options): { name: string } => create(options);

export = Object.assign(drizzleHybrid, { default: drizzleHybrid });
