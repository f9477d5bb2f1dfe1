/** The small checks that `check-options.ts` combines. */
import { BicistreamError } from "../domain/errors.ts";
import { WrongValue } from "../pipeline/options/values.ts";

/** Checks a value that is neither null nor undefined. `name` is the option's name, for the error message. */
export type Check<Value> = (given: unknown, name: string) => Value;
type Checks = Readonly<Record<string, Check<unknown>>>;
type Checked<Fields extends Checks> = { [Key in keyof Fields]?: ReturnType<Fields[Key]> };

/** Requires a check for every option, so the compiler complains when a new option has none. */
export type ChecksOf<Options> = Record<keyof NonNullable<Options>, Check<unknown>>;

export function refuse(name: string, advice: string): never {
  // The message does not quote the value, since it could be a password.
  throw new BicistreamError("USAGE", `${name} is not valid. ${advice}`);
}

const isScalar = (given: unknown) => typeof given === "string" || typeof given === "number";
export const isObject = (given: unknown): given is Record<string, unknown> =>
  typeof given === "object" && given !== null && !Array.isArray(given);

/** Makes a check from a reader in `values.ts`, which parses the text of one of the command's options. */
export const read =
  <Value>(reader: (text: string) => Value): Check<Value> =>
  (given, name) => {
    try {
      // A value of another type is passed as empty text. Every reader refuses that, with its own advice.
      return reader(isScalar(given) ? String(given) : "");
    } catch (error) {
      if (!(error instanceof WrongValue)) throw error;
      return refuse(name, error.message);
    }
  };

/** Like `read`, for a list. A single value is accepted as a list of one. */
export const readList =
  <Value>(reader: (text: string) => Value): Check<Value> =>
  (given, name) => {
    const items = [given].flat();
    return read(reader)(items.every(isScalar) ? items.join() : "", name);
  };

export const ofType =
  <Value>(is: (given: unknown) => boolean, advice: string): Check<Value> =>
  (given, name) =>
    is(given) ? (given as Value) : refuse(name, advice);

export const text = ofType<string>(
  (given) => typeof given === "string" && given !== "",
  "Use a string that is not empty.",
);
export const texts: Check<string[]> = (given, name) => [given].flat().map((item) => text(item, name));
export const textsByName = ofType<Record<string, string>>(
  (given) => isObject(given) && Object.values(given).every((each) => typeof each === "string"),
  "Use an object whose values are strings.",
);
export const flag = ofType<boolean>((given) => typeof given === "boolean", "Use true or false.");

/** A misspelt key is refused, because a filter that is silently ignored gives wrong figures. */
export const fields =
  <Fields extends Checks>(checks: Fields): Check<Checked<Fields>> =>
  (given, name) => {
    if (!isObject(given)) refuse(name, "Use an object.");
    const present = Object.entries(given).filter(([, field]) => field !== undefined && field !== null);
    const checked = present.map(([key, field]) => {
      const check = Object.hasOwn(checks, key) ? checks[key] : undefined;
      if (!check) refuse(`${name}.${key}`, `The options there are ${Object.keys(checks).join(", ")}.`);
      return [key, check(field, `${name}.${key}`)];
    });
    return Object.fromEntries(checked);
  };
