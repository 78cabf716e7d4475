/** The user's input is at fault. The message names the file, line or key; the command exits with 2. */
export class InputError extends Error {
  override readonly name: string = "InputError";
}

/** A board or an emulator died, reset or fell silent. The command exits with 1. */
export class TargetError extends Error {
  override readonly name: string = "TargetError";
}
