import type { Package } from './package.js';
import type { CompilerSettings } from './tsconfig-file.js';

interface Setting {
  readonly own: Package;
  readonly options: CompilerSettings;
  /** TypeScript's major version, or NaN if it is not installed. */
  readonly major: number;
  /** Whether a tool other than the compiler builds or runs it. */
  readonly hasHost: boolean;
  version(name: string): string | undefined;
  install(packages: string): string;
}

/** Each gives a step that the project still needs, or something falsy. */
type Rule = (setting: Setting) => string | false | undefined;

const isBefore = (version: string, major: number, minor: number): boolean => {
  const [a, b] = version.split('.').map(Number);
  return a < major || (a === major && b < minor);
};

export const BUILD_WITH_OURS = 'Build with drizzle-hybrid build, in place of tsc.';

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
    return `${own ? `TypeScript ${own} is too old` : 'Install TypeScript'}: ${install('-D typescript')}`;
  },
  ({ version, install }) =>
    version('typescript')?.startsWith('7.0.') &&
    !version('@typescript/typescript6') &&
    `TypeScript 7.0 lacks the API that hybrids are compiled with: ${install('-D typescript@latest')}`,
  ({ major, version, install }) =>
    major === 4 && !version('ttypescript') && `On TypeScript 4.9, build with ttsc: ${install('-D ttypescript@1.5.15')}`,
  ({ major, options }) =>
    major === 4 && !options.experimentalDecorators && 'TypeScript 4.9 needs "experimentalDecorators": true.',
  ({ own, major, version, install }) =>
    (major === 5 || major === 6) &&
    !version('ts-patch') &&
    own.runs(/\btspc\b/) &&
    `The scripts run tspc, which is not installed: ${install('-D ts-patch@3')}`,
  ({ major, hasHost, version }) => major >= 5 && !hasHost && (major >= 7 || !version('ts-patch')) && BUILD_WITH_OURS,
  ({ major, options }) =>
    !(options.strictNullChecks ?? options.strict ?? !(major < 6)) &&
    'Turn on "strict" or "strictNullChecks": without it, types do not say what can be null.',
];

/** The packages and compiler options that a package still needs. */
export function adviceFor(own: Package, options: CompilerSettings, hasHost: boolean): string[] {
  const setting: Setting = {
    own,
    options,
    hasHost,
    major: parseInt(own.version('typescript') ?? '', 10),
    version: (name) => own.version(name),
    install: (names) => own.install(names),
  };
  return [...packages, ...compiler].flatMap((rule) => rule(setting) || []);
}

/** The editor is no part of the build, so nothing can tell whether this has been done. */
export const editorAdvice = (own: Package): string[] =>
  parseInt(own.version('typescript') ?? '', 10) >= 7
    ? [
        'TypeScript 7 loads no plugins in the editor. Have it start `drizzle-hybrid lsp`: see docs/editors.md in the package.',
      ]
    : [
        'Have the editor use the workspace\'s TypeScript, since its own does not find the plugin. In VS Code: "TypeScript: ' +
          'Select TypeScript Version", then "Use Workspace Version", and reload the window.',
      ];
