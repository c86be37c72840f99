/** Thrown by a builder that was not made for its inputs, so that the next one is tried. */
export class Misfit {
  constructor(
    readonly reason: string,
    readonly advice = 'Make the declared types say so and build again',
  ) {}
}

/**
 * The builder is for another of several cases, such as a list in place of one value. If no builder fits, the error gives
 * the reason of an ordinary `Misfit` if there was one, since that is more useful.
 */
export class OtherCase extends Misfit {}

/** What compiled code says when it gives up. With `isCase`, another builder is made for that case. */
export type Otherwise = readonly [reason: string, advice?: string, isCase?: boolean];
