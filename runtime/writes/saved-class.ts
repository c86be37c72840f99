import { familiesOf, type Family } from '../instances/families.js';
import { BLANK } from '../instances/model.js';
import { heldBy } from '../instances/state.js';
import { inputsOf } from '../rows/inputs.js';
import { findMember } from '../rows/registry.js';
import { type Classes, CLASSES } from '../rows/scope.js';
import { hybridsToStore } from './stored.js';

/** Under a `oneOf`, stored hybrids are computed by the class that a row will load as, whichever class writes it. */

const storesByClass = ({ prototype, key }: Family): boolean =>
  hybridsToStore(prototype).some(({ name }) => inputsOf(prototype, name).includes(key));

/** The `oneOf` whose discriminator the stored hybrids of a class's rows depend on, if there is one. */
export function decidingFamily(prototype: object): Family | undefined {
  const isOneOf = Object.hasOwn(prototype, CLASSES);
  return familiesOf(prototype).find(
    (family) => (isOneOf ? family.prototype === prototype : family.has(prototype)) && storesByClass(family),
  );
}

/** The prototype for the rows that a bulk update of a class leaves behind. */
export function savedPrototype(prototype: object, isAssigned: (key: string) => boolean): object {
  const family = decidingFamily(prototype);
  if (!family || family.prototype === prototype) return prototype;
  if (isAssigned(family.key)) return family.prototype;
  return (family.prototype as { [CLASSES]: Classes })[CLASSES].narrow(prototype);
}

/** An instance of the class for a discriminator, with this one's relations. `computeStored` gives it the columns. */
export function savedInstance(instance: object, family: Family, discriminator: unknown): object {
  const Class = family.classOf(discriminator);
  if (Class.prototype === Object.getPrototypeOf(instance)) return instance;
  const other = new Class(BLANK);
  for (const [name, value] of heldBy(instance))
    if (findMember(Class.prototype, name)?.member.type === 'relation') heldBy(other).set(name, value);
  return other;
}
