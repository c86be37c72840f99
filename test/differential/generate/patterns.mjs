// Regular-expression literals.

const characters = [
  ...['a', 'a', 'b', 'A', 's', ' ', ',', '%', "'", 'é', '\\.', '\\\\', '\\?', '\\$', '\\n', '.'],
  ...['\\d', '\\D', '\\w', '\\W', '\\s', '\\S', '[a-c]', '[^a]', '[^\\w\\s]', '[A-Z0-9_-]', '[\\]\\\\^]'],
];
const quantifiers = ['', '', '', '+', '+', '*', '?', '{2}', '{1,2}', '+?'];
const assertions = ['\\b', '\\B', '(?=a)', '(?!b)', '(?<=a)', '^', '$'];

function sequence(choose, depth) {
  const term = () => {
    if (choose.chance(0.08)) return choose.pick(assertions);
    if (depth === 0 || choose.chance(0.8)) return choose.pick(characters) + choose.pick(quantifiers);
    const alternatives = Array.from({ length: 1 + choose.below(2) }, () => sequence(choose, depth - 1));
    const [group, quantifier] = [`(${choose.pick(['', '?:'])}${alternatives.join('|')})`, choose.pick(quantifiers)];
    // With a loop in a loop, the getter itself can take hours on a uuid.
    return group + (/[+*]/.test(group) ? quantifier.replace('+', '{1,3}').replace('*', '{0,3}') : quantifier);
  };
  return Array.from({ length: 1 + choose.below(depth + 2) }, term).join('');
}

const anchored = (choose, source) => `${choose.chance(0.3) ? '^' : ''}${source}${choose.chance(0.3) ? '$' : ''}`;

/** A pattern for `test`. */
export const tested = (choose) =>
  `/${anchored(choose, sequence(choose, 1))}/${choose.pick(['', '', '', 'i', 's', 'm', 'u'])}`;

/** A pattern for `replace`, where the extent of each match matters too. */
export function replaced(choose) {
  const source = choose.chance(0.6) ? choose.pick(characters) + choose.pick(['', '+']) : sequence(choose, 1);
  return `/${anchored(choose, source)}/${choose.pick(['g', 'g', 'g', 'gi', ''])}`;
}
