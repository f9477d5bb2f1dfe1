/**
 * Catalogues pass through programs that take their bytes for Windows-1252, and are then saved with the wrong letters.
 * The file is valid, so only the words show the damage. It is undone only where no sound name would look so.
 */
import { isUtf8 } from "node:buffer";
import { decode } from "../input/text/encoding.ts";

/** What Windows-1252 shows for the bytes from 0x80 to 0x9f. */
const WINDOWS_80_TO_9F = Array.from({ length: 32 }, (_, at) => decode(String.fromCharCode(0x80 + at))).join("");

const LATER_BYTE = `[\\x80-\\xbf${WINDOWS_80_TO_9F}]`;
/** A letter in UTF-8 shows as two signs, `Ã±` for `ñ`, and a dash or a quotation mark as three. */
const FROM_UTF8 = new RegExp(`[Â-Ë]${LATER_BYTE}|â${LATER_BYTE}{2}`, "g");

function fromUtf8(signs: string): string {
  // A byte that was replaced is lost, and could have been any of five.
  if (signs.includes("\ufffd")) return signs;
  const bytes = Buffer.from(
    Array.from(signs, (sign) => (sign > "\xff" ? 0x80 + WINDOWS_80_TO_9F.indexOf(sign) : sign.charCodeAt(0))),
  );
  return isUtf8(bytes) ? bytes.toString() : signs;
}

/** The letters of DOS code page 850, which Excel's "CSV (MS-DOS)" writes, under the signs that show in their place. */
const DOS_SIGNS = "¥¤\xa0‚¡¢£\x81µ\x90Öàéš‡€§¦\x82\x9a\x87\x80";
const DOS_LETTERS = "ÑñáéíóúüÁÉÍÓÚÜçÇºªéÜçÇ";
const FROM_DOS = new RegExp(`[${DOS_SIGNS}]`, "g");
/** Some of those signs are letters of sound names, so a text must first show one that cannot be. */
const SHOWS_DOS = /\p{L}[¥¤¡¢£‚‡\x81\x82\x87\x90\x9a](?!\d)|[A-Z]{2}[µš]|(?<!\S)[¥¤]\p{L}|\bN§/u;

export function repaired(text: string): string {
  // Text that was opened and saved twice is damaged twice. Ä and Å may be sound, and followed by a space or a quote.
  const undo = (damaged: string) =>
    /[ÂÃ]|â[€\x80]|\p{Ll}[ÄÅ]/u.test(damaged) ? damaged.replace(FROM_UTF8, fromUtf8) : damaged;
  const undone = undo(undo(text));
  if (!SHOWS_DOS.test(undone)) return undone;
  return undone.replace(FROM_DOS, (sign) => DOS_LETTERS.charAt(DOS_SIGNS.indexOf(sign)));
}
