import { installCommand, installedVersion, manifestOf } from '../transformer/hosts/packages.js';
import type { CompilerSettings } from './tsconfig-file.js';

interface Setting {
  readonly options: CompilerSettings;
  readonly scripts: readonly (readonly [string, string])[];
  /** TypeScript's major version, or NaN if it is not installed. */
  readonly major: number;
  version(name: string): string | undefined;
  /** Whether package.json names a package. */
  uses(name: string): boolean;
  install(packages: string): string;
}

/** Each gives a step that the project still needs, or something falsy. */
type Rule = (setting: Setting) => string | false | undefined;

const isBefore = (version: string, major: number, minor: number): boolean => {
  const [a, b] = version.split('.').map(Number);
  return a < major || (a === major && b < minor);
};

const BUNDLERS = { vite: 'vite', vitest: 'vite', esbuild: 'esbuild', rollup: 'rollup', webpack: 'webpack' };

const usesBundler = ({ uses }: Setting): boolean => Object.keys(BUNDLERS).some(uses);
const scriptsWith = ({ scripts }: Setting, command: RegExp): string[] =>
  scripts.filter(([, script]) => command.test(script)).map(([name]) => `"${name}"`);
const TSC = /(^|[\s&;|])tsc(?![\w-])(?![^&;|]*--noEmit)/i;

const packages: Rule[] = [
  ({ version, install }) => !version('drizzle-hybrid') && `Install the package: ${install('drizzle-hybrid')}`,
  ({ version, install }) => {
    const drizzle = version('drizzle-orm');
    if (!drizzle) return `Install Drizzle: ${install('drizzle-orm')}`;
    return isBefore(drizzle, 0, 45) && `drizzle-orm ${drizzle} is too old: ${install('drizzle-orm@^0.45')}`;
  },
];

const compiler: Rule[] = [
  ({ version, install }) => {
    const own = version('typescript');
    if (own ? !isBefore(own, 4, 9) : version('@typescript/typescript6')) return false;
    return `${own ? `TypeScript ${own} is too old` : 'Install TypeScript'}: ${install('-D typescript@6 ts-patch@3')}`;
  },
  ({ major, version, install }) =>
    major >= 7 &&
    !version('@typescript/typescript6') &&
    `TypeScript ${version('typescript')} has no API for transformers. The bundler plugins, the Node hook and this ` +
      `command need: ${install('-D @typescript/typescript6')}`,
  ({ major, install }) =>
    major >= 7 &&
    'TypeScript 7 ignores the plugin entry, in tsc and in the editor. For tspc and the editor, keep 6 beside it: ' +
      install('-D typescript@6 ts-patch@3 @typescript/native@npm:typescript@7'),
  ({ major, version, install }) =>
    major === 4 && !version('ttypescript') && `On TypeScript 4.9, build with ttsc: ${install('-D ttypescript@1.5.15')}`,
  ({ major, options }) =>
    major === 4 && !options.experimentalDecorators && 'TypeScript 4.9 needs "experimentalDecorators": true.',
  (setting) =>
    (setting.major === 5 || setting.major === 6) &&
    !setting.version('ts-patch') &&
    (!usesBundler(setting) || scriptsWith(setting, TSC).length > 0) &&
    `Build with tspc, which runs the plugin entry: ${setting.install('-D ts-patch@3')}`,
  (setting) => {
    const names = scriptsWith(setting, TSC).join(', ');
    return (
      names && `Replace tsc with ${setting.major === 4 ? 'ttsc' : 'tspc'} in the scripts of package.json: ${names}.`
    );
  },
  ({ major, options }) =>
    !(options.strictNullChecks ?? options.strict ?? !(major < 6)) &&
    'Turn on "strict" or "strictNullChecks": without it, types do not say what can be null.',
];

const hosts: Rule[] = [
  ...Object.entries(BUNDLERS).map(
    ([name, entry]): Rule =>
      ({ uses }) =>
        uses(name) &&
        `Put drizzleHybrid() first in the plugins of ${name}: import drizzleHybrid from 'drizzle-hybrid/${entry}';`,
  ),
  ({ uses }) => uses('tsx') && 'Run tsx with the hook: tsx --import drizzle-hybrid/register app.ts',
  ({ uses }) =>
    uses('drizzle-kit') &&
    "If a schema calls definition(), start drizzle.config.ts with: import 'drizzle-hybrid/register';",
  ({ major }) =>
    !(major >= 7) &&
    'Have the editor use the workspace\'s TypeScript, since its own does not find the plugin. In VS Code: "TypeScript: ' +
      'Select TypeScript Version", then "Use Workspace Version".',
];

/** What a project needs besides the tsconfig entry. */
export function adviceFor(folder: string, options: CompilerSettings): string[] {
  const { scripts = {}, dependencies, devDependencies } = manifestOf(folder);
  const version = (name: string): string | undefined => installedVersion(folder, name);
  const setting: Setting = {
    options,
    scripts: Object.entries(scripts),
    major: parseInt(version('typescript') ?? '', 10),
    version,
    uses: (name) => name in { ...dependencies, ...devDependencies },
    install: (names) => installCommand(folder, names),
  };
  return [...packages, ...compiler, ...hosts].flatMap((rule) => rule(setting) || []);
}
