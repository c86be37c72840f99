/** The exports that are given a function to compile. Hosts read this file before they load a compiler, so it needs none. */
export const TAKERS = ['inline', 'definition', 'verify'] as const;

export type Taker = (typeof TAKERS)[number];

const used = (names: string): string => String.raw`(${names})(\s*[(<]|\s+as\s)`;

const AS_ANY = new RegExp(String.raw`\b${used(TAKERS.join('|'))}`);
const AS_OURS = new RegExp(String.raw`\b${used('inline')}|(?<![.\w$])${used(TAKERS.join('|'))}`);

/**
 * Whether text may call one of them, or import one under another name. Other packages have methods of the same names, as
 * in `jwt.verify(…)`, so a method counts only in a file that imports this package.
 */
export const mentionsTaker = (text: string): boolean => (text.includes('drizzle-hybrid') ? AS_ANY : AS_OURS).test(text);

/** Whether text may have an `update(…).set(…)` of Drizzle. */
export const mentionsUpdate = (text: string): boolean => text.includes('.update(') && text.includes('.set(');
