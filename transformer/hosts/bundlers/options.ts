export interface Options {
  /** The tsconfig to compile with. By default, each file gets the one that includes it. */
  readonly tsconfig?: string;
}
