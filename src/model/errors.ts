/** The user's mistake or the environment's: printed as it is, with exit code 2 and no stack trace. */
export class UserError extends Error {
  override name = "UserError";
}
