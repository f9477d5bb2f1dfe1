import { Argument, type Option } from "commander";
import type { Session } from "../session.ts";

/** Takes the session, the command's options and its argument, if it has one. */
type Action = (session: Session, options: never, argument: never) => Promise<void>;

export interface Definition {
  readonly name: string;
  readonly help: string;
  readonly argument?: Argument;
  readonly options: readonly (Option | Option[])[];
  readonly examples: readonly string[];
  readonly load: () => Promise<Action>;
}

export const files = () => new Argument("<file...>", "files, folders, or - for standard input");
