/** A fault in how a project is set up. Its message gives the way out, so hosts show it without a stack. */
export class SetupError extends Error {
  constructor(message: string) {
    super(`drizzle-hybrid: ${message}`);
    this.stack = this.message;
  }
}
