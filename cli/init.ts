import { writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { withEntry } from './add-entry.js';
import { adviceFor } from './advice.js';
import { shown } from './projects.js';
import { compiling, optionsOf, readTsconfig } from './tsconfig-file.js';

/** Adds the plugin entry where it is missing, says what else the project needs, and gives the exit code. */
export function init(tsconfig: string): number {
  // Everything is read before anything is written, so a fault in one file leaves all as they were.
  const plans = compiling(readTsconfig(tsconfig)).map((file) => {
    const options = optionsOf(file);
    const text = withEntry(file.text, (options.plugins ?? []) as unknown[]);
    return { file, text, advice: adviceFor(dirname(file.path), options) };
  });
  for (const { file, text } of plans) {
    if (text !== file.text) writeFileSync(file.path, file.encode(text));
    const path = shown(file.path);
    console.log(text === file.text ? `${path} already has the plugin entry.` : `Added the plugin entry to ${path}.`);
  }
  const steps = [...new Set(plans.flatMap(({ advice }) => advice))];
  if (steps.length > 0) console.log(`\nThis project also needs:\n${steps.map((step) => `- ${step}`).join('\n')}`);
  return 0;
}
