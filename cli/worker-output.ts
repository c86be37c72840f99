/** What `drizzle-hybrid worker` writes, and so what `main` in wrangler's config must name. */
export const WORKER_OUTPUT = '.wrangler/drizzle-hybrid/index.js';
