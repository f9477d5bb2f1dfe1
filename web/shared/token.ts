/** The server's token, as this browser knows it. Where storage is blocked, it lasts for this visit. */
const KEY = "bicistream.van-token";
let token = "";

export const knownToken = (): string => token;

export function keepToken(given: string): void {
  // A token has only visible ASCII characters. Any other character in the header would make every request fail.
  token = given.replace(/[^!-~]/g, "");
  try {
    localStorage.setItem(KEY, token);
  } catch {}
}

try {
  token = localStorage.getItem(KEY) ?? "";
} catch {}
