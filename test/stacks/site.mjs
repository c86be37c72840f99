// A Next.js application that shows the answer of the models in `db`.
import { tsconfig } from './stack.mjs';

const OPTIONS = {
  target: 'es2017',
  lib: ['dom', 'esnext'],
  jsx: 'react-jsx',
  isolatedModules: true,
  plugins: [{ name: 'next' }],
};

export const site = (db) => ({
  'tsconfig.json': tsconfig(OPTIONS, { include: ['next-env.d.ts', '**/*.ts', '**/*.tsx'], exclude: ['node_modules'] }),
  'next.config.ts': `import type { NextConfig } from "next";

// The packages are installed in a folder above.
const root = process.cwd().replace(/\\/app-.*/, "");

const nextConfig: NextConfig = { turbopack: { root }, outputFileTracingRoot: root };

export default nextConfig;
`,
  'app/layout.tsx':
    'export default function Layout({ children }: { children: React.ReactNode }) { return <html><body>{children}</body></html>; }',
  'app/api/route.ts': `import { ask } from '${db}';
    export const dynamic = 'force-dynamic';
    export const GET = async () => Response.json(await ask());`,
  'app/total.tsx': `'use client';
    export const Total = ({ item }: { item: { total: number } }) => <b>{item.total}</b>;`,
  'app/page.tsx': `import { ask } from '${db.replace('../', '')}';
    import { Total } from './total';
    export default async function Page() { return <Total item={(await ask()).items[0]} />; }`,
});
