import { BicistreamError, codeOf, messageOf } from "../../domain/errors.ts";

const DAMAGE = /^(SQLITE_CORRUPT|SQLITE_NOTADB|Z_)/;
const REASONS: [code: RegExp, reason: string][] = [
  [/^(SQLITE_FULL|ENOSPC|EDQUOT)/, "the disk is full"],
  [/^SQLITE_IOERR/, "the disk is full or failing"],
  [/^(SQLITE_READONLY|SQLITE_PERM|SQLITE_CANTOPEN|EACCES|EPERM|EROFS)/, "it may not be written to"],
  [/^(EEXIST|ENOTDIR)/, "a file stands where a folder has to be"],
];

export const damagedStore = (path: string, remedy: string, cause?: unknown): BicistreamError =>
  new BicistreamError("STORE_DAMAGED", `The store ${path} is damaged. ${remedy}`, { cause });

export const newerStore = (path: string): BicistreamError =>
  new BicistreamError(
    "STORE_MISMATCH",
    `The store ${path} was written by a newer bicistream, and is left as it is; upgrade this one.`,
  );

const lockedStore = (path: string): BicistreamError =>
  new BicistreamError(
    "STORE_LOCKED",
    `The store ${path} is in use by another bicistream; stop that one, or use another --state.`,
  );

/** A failure of the database or the disk, as a sentence for the user. `remedy` says what to do about damage. */
export function storeFailure(path: string, remedy: string, cause: unknown): BicistreamError {
  if (cause instanceof BicistreamError) return cause;
  const code = String(codeOf(cause));
  if (DAMAGE.test(code)) return damagedStore(path, remedy, cause);
  if (code.startsWith("SQLITE_BUSY")) return lockedStore(path);
  const reason = REASONS.find(([pattern]) => pattern.test(code))?.[1] ?? messageOf(cause);
  const message = `Cannot use the store ${path}: ${reason}. Its data is intact. Fix the cause, and run the same command again.`;
  return new BicistreamError("STORE_UNWRITABLE", message, { cause });
}
