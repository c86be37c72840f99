// Puts the checkout in its own node_modules, where the example's tsconfig looks for it. ts-patch and tsserver do not
// resolve a package by its own name.
import { existsSync, symlinkSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const link = fileURLToPath(new URL('../node_modules/drizzle-hybrid', import.meta.url));
if (!existsSync(link)) symlinkSync('..', link, process.platform === 'win32' ? 'junction' : 'dir');
