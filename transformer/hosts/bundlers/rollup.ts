import { mentionsUpdate } from '../../model/inline-text.js';
import { mayNeedCompiling } from '../projects/screening.js';
import { readText } from '../projects/text-file.js';
import { isOnDisk } from './module.js';
import type { Options } from './options.js';
import { createPlugin, type PluginContext } from './plugin.js';

/**
 * Compiles hybrids in Rollup. It goes before the plugin that compiles TypeScript.
 *
 * @example
 * export default { input: 'src/main.ts', plugins: [drizzleHybrid(), typescript()] };
 */
function drizzleHybrid(options?: Options): { name: string } {
  const { hooks, workspace } = createPlugin(options);
  // @rollup/plugin-typescript compiles a file as it loads it, which would leave nothing to transform.
  function load(this: PluginContext, id: string): string | undefined {
    if (!isOnDisk(id)) return undefined;
    const text = readText(id);
    if (!mayNeedCompiling(id, text) && !mentionsUpdate(text) && !/\bModel\b/.test(text)) return undefined;
    const result = workspace.compile(id, text);
    if (!result?.output && !result?.errors.length) return undefined;
    this.addWatchFile(id);
    return text;
  }
  return Object.assign(hooks, { load });
}

export = Object.assign(drizzleHybrid, { default: drizzleHybrid });
