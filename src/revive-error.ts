/** An error loses its class on the way from another thread or machine, so its fields are sent, and it is made again. */
import { InputError } from "./errors.js";

export function reviveError(fields: Pick<Error, "name" | "message">): Error {
  return Object.assign(fields.name === "InputError" ? new InputError() : new Error(), fields);
}
