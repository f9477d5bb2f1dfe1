/**
 * Some programs read a catalogue as Windows-1252 when it has another encoding, and save it with the wrong letters. The
 * saved file is valid, so only its words show the damage. We repair only text that cannot be a correct name.
 */
import { isUtf8 } from "node:buffer";
import { decode } from "../input/text/encoding.ts";

/** What Windows-1252 shows for the bytes from 0x80 to 0x9f. */
const WINDOWS_80_TO_9F = Array.from({ length: 32 }, (_, at) => decode(String.fromCharCode(0x80 + at))).join("");

const LATER_BYTE = `[\\x80-\\xbf${WINDOWS_80_TO_9F}]`;
/** A UTF-8 letter turns into two characters, such as `Ã±` for `ñ`. A dash or a quotation mark turns into three. */
const FROM_UTF8 = new RegExp(`[Â-Ë]${LATER_BYTE}|â${LATER_BYTE}{2}`, "g");

function fromUtf8(signs: string): string {
  // U+FFFD replaces any of the five bytes that Windows-1252 does not define, so the original byte is unknown.
  if (signs.includes("\ufffd")) return signs;
  const bytes = Buffer.from(
    Array.from(signs, (sign) => (sign > "\xff" ? 0x80 + WINDOWS_80_TO_9F.indexOf(sign) : sign.charCodeAt(0))),
  );
  return isUtf8(bytes) ? bytes.toString() : signs;
}

/**
 * Excel's "CSV (MS-DOS)" uses code page 850. Each of these characters stands for the letter at the same index below.
 */
const DOS_SIGNS = "¥¤\xa0‚¡¢£\x81µ\x90Öàéš‡€§¦\x82\x9a\x87\x80";
const DOS_LETTERS = "ÑñáéíóúüÁÉÍÓÚÜçÇºªéÜçÇ";
const FROM_DOS = new RegExp(`[${DOS_SIGNS}]`, "g");
/**
 * Some of those characters also occur in correct names. So a text is repaired only if it has one in an impossible
 * place.
 */
const SHOWS_DOS = /\p{L}[¥¤¡¢£‚‡\x81\x82\x87\x90\x9a](?!\d)|[A-Z]{2}[µš]|(?<!\S)[¥¤]\p{L}|\bN§/u;

export function repaired(text: string): string {
  // Text that was opened and saved twice is damaged twice. Ä and Å are no evidence by themselves, because in a correct
  // name a space or a quote may follow them.
  const undo = (damaged: string) =>
    /[ÂÃ]|â[€\x80]|\p{Ll}[ÄÅ]/u.test(damaged) ? damaged.replace(FROM_UTF8, fromUtf8) : damaged;
  const undone = undo(undo(text));
  if (!SHOWS_DOS.test(undone)) return undone;
  return undone.replace(FROM_DOS, (sign) => DOS_LETTERS.charAt(DOS_SIGNS.indexOf(sign)));
}
