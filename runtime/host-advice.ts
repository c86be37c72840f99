/** What to do about a class that was compiled without the transformer, for the tool that seems to be running it. */

interface Platform {
  readonly process?: {
    readonly env?: Readonly<Record<string, string | undefined>>;
    readonly argv?: readonly string[];
    readonly execArgv?: readonly string[];
    readonly versions?: { readonly bun?: string };
  };
  readonly navigator?: { readonly userAgent?: string };
}

export function hostAdvice(): string {
  const { process: { env = {}, argv = [], execArgv = [], versions } = {}, navigator } = globalThis as Platform;
  const command = [...execArgv, argv[1]].join(' ');
  const hosts: readonly (readonly [isRunning: unknown, advice: string])[] = [
    [/drizzle-kit/.test(command), "For drizzle-kit, start drizzle.config.ts with: import 'drizzle-hybrid/register';"],
    [env.JEST_WORKER_ID, "For Jest, wrap its config in withDrizzleHybrid() from 'drizzle-hybrid/jest'."],
    [env.VITEST, "For Vitest, add the plugin 'drizzle-hybrid/vite' to its config."],
    [
      env.NEXT_RUNTIME ?? env.__NEXT_PROCESSED_ENV,
      "For Next.js, wrap next.config in withDrizzleHybrid() from 'drizzle-hybrid/next'.",
    ],
    [versions?.bun, 'For Bun, put preload = ["drizzle-hybrid/bun"] in bunfig.toml, at the top and under [test].'],
    [
      navigator?.userAgent === 'Cloudflare-Workers',
      "For wrangler, make 'drizzle-hybrid worker <entry>' its build command.",
    ],
    [/\btsx\b(?![.\w-])(?<!\.tsx)/.test(command), 'For tsx, run: tsx --import drizzle-hybrid/register'],
    [/\bvite\b/.test(command), "For Vite, add the plugin 'drizzle-hybrid/vite' to its config."],
    // Nest leaves no mark but the library that it loads.
    ['getMetadata' in Reflect, 'For NestJS, add "drizzle-hybrid/nest" to compilerOptions.plugins in nest-cli.json.'],
  ];
  const advice =
    hosts.find(([isRunning]) => isRunning)?.[1] ??
    'Give your bundler our plugin, or run `drizzle-hybrid build` in place of tsc. Up to TypeScript 6, tspc works too, with ' +
      'this in compilerOptions.plugins: { "name": "drizzle-hybrid/language-service", "transform": "drizzle-hybrid/transformer", "transformProgram": true }.';
  return `${advice} \`npx drizzle-hybrid init\` sets this up.`;
}
