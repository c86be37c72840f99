import { dirname } from 'node:path';
import { createInterface } from 'node:readline/promises';
import type { InitOptions } from '../arguments.js';
import { findTsconfig, shown } from '../paths.js';
import { withEntry } from './add-entry.js';
import { adviceFor, BUILD_WITH_OURS, editorAdvice } from './advice.js';
import { Edits } from './edits.js';
import { Package, workspacePackages } from './package.js';
import { stepsFor } from './stacks.js';
import { compiling, optionsOf, readTsconfig, type TsconfigFile } from './tsconfig-file.js';

interface Target {
  readonly own: Package;
  readonly tsconfigs: readonly TsconfigFile[];
}

/** At the root of a workspace, the root and its packages. Otherwise the package of the tsconfig. */
function targetsOf(project: string | undefined): Target[] {
  const here = new Package(process.cwd());
  const members = project === undefined && here.folder === process.cwd() ? workspacePackages(here) : [];
  const target = (own: Package, path = own.find('tsconfig.json')): Target => ({
    own,
    tsconfigs: path ? compiling(readTsconfig(path)) : [],
  });
  if (members.length > 0) return [here, ...members].map((own) => target(own));
  const path = findTsconfig(project);
  return [target(new Package(dirname(path)), path)];
}

/** What is left for the user. */
interface Plan {
  readonly needs: string[];
  /** The same, with the steps that are edits among them. */
  readonly unedited: string[];
}

const NO_HOST =
  'Nothing here builds or runs the application in a way that init knows. Build with drizzle-hybrid build, or give your tool our plugin: ' +
  'see docs/toolchains.md in the package.';

function plan({ own, tsconfigs }: Target, edits: Edits, isAlone: boolean): Plan & { hasHost: boolean } {
  const allOptions = tsconfigs.map((file) => optionsOf(file));
  const steps = stepsFor(own, allOptions.find(({ noEmit }) => !noEmit) ?? allOptions[0] ?? {});
  const hasHost = steps.some(({ isAside }) => !isAside);
  const needs = allOptions.flatMap((options) => adviceFor(own, options, hasHost || !isAlone));
  if (steps.length > 0 && tsconfigs.length === 0 && !own.version('drizzle-hybrid'))
    needs.push(`Install the package: ${own.install('drizzle-hybrid')}`);
  const unedited = [...needs];
  for (const { advice, path, change } of steps) {
    const outcome = path && change ? edits.add(path, change) : 'impossible';
    if (outcome !== 'done') unedited.push(advice);
    if (outcome === 'impossible') needs.push(advice);
  }
  const placed = (list: string[]): string[] =>
    isAlone ? list : list.map((need) => `${shown(own.folder) || '.'}: ${need}`);
  return { hasHost, needs: placed(needs), unedited: placed(unedited) };
}

async function confirmed(): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stdout });
  // The end of the input is a no.
  const ended = new Promise<string>((resolve) => terminal.once('close', () => resolve('n')));
  const answer = await Promise.race([terminal.question('Make these changes? [Y/n] ').catch(() => 'n'), ended]);
  terminal.close();
  return /^(y|yes|)$/i.test(answer.trim());
}

/** Sets a project up, says what else it needs, and gives the exit code. */
export async function init({ project, yes }: InitOptions): Promise<number> {
  // Everything is read before anything is written, so a fault in one file leaves all as they were.
  const targets = targetsOf(project);
  const asks = !yes && process.stdin.isTTY && process.stdout.isTTY;
  const [entries, others] = [new Edits(), new Edits()];
  const tsconfigs = new Map(targets.flatMap((target) => target.tsconfigs).map((file) => [file.path, file]));
  for (const [path, file] of tsconfigs)
    entries.add(path, (text) => withEntry(text, (optionsOf(file).plugins ?? []) as unknown[]));
  const plans = targets.map((target) => plan(target, others, targets.length === 1));

  const changes = [entries, others]
    .map((edits) => edits.describe())
    .filter(Boolean)
    .join('\n\n');
  if (changes && (yes || asks)) console.log(`${changes}\n`);
  const mayEdit = yes || (asks && (!changes || (await confirmed())));
  if (asks && !mayEdit) {
    console.log('Nothing was changed.');
    return 0;
  }
  entries.write();
  for (const path of tsconfigs.keys())
    console.log(
      entries.paths.includes(path)
        ? `Added the plugin entry to ${shown(path)}.`
        : `${shown(path)} already has the plugin entry.`,
    );
  if (mayEdit) others.write();
  for (const path of mayEdit ? others.paths : []) console.log(`Changed ${shown(path)}.`);

  const needs = plans.flatMap((one) => (mayEdit ? one.needs : one.unedited));
  const lacksHost = mayEdit && !plans.some(({ hasHost }) => hasHost);
  if (lacksHost) needs.push(NO_HOST);
  const steps = [
    ...new Set([...needs.filter((need) => !lacksHost || need !== BUILD_WITH_OURS), ...editorAdvice(targets[0].own)]),
  ];
  if (mayEdit && needs.length === 0) console.log('\nThe build is ready.');
  if (steps.length > 0) console.log(`\nThis project also needs:\n${steps.map((step) => `- ${step}`).join('\n')}`);
  if (!mayEdit && others.paths.length > 0)
    console.log(`\nWith --yes, init edits ${others.paths.map(shown).join(', ')} itself.`);
  return 0;
}
