/** What this browser remembers. Where storage is blocked, it lasts for this visit. */
const visit = new Map<string, string>();

export function recall(key: string): string | null {
  try {
    return visit.get(key) ?? localStorage.getItem(key);
  } catch {
    return null;
  }
}

export function remember(key: string, value: string): void {
  visit.set(key, value);
  try {
    localStorage.setItem(key, value);
  } catch {}
}

const TOKEN = "bicistream.van-token";

/** A token has only visible ASCII characters. Any other character in the header would make every request fail. */
export const keepToken = (given: string): void => remember(TOKEN, given.replace(/[^!-~]/g, ""));

/** Posts JSON to the server, with its token if this browser knows it. */
export function post(path: string, body: object, signal?: AbortSignal): Promise<Response> {
  const token = recall(TOKEN);
  const headers = { "content-type": "application/json", ...(token && { authorization: `Bearer ${token}` }) };
  return fetch(path, { method: "POST", headers, body: JSON.stringify(body), signal });
}

/**
 * Builds a tooltip from text nodes, because ECharts and Leaflet treat a string as HTML. The first line is its title.
 */
export function tooltipElement(lines: readonly string[]): HTMLElement {
  const box = document.createElement("div");
  for (const line of lines) box.appendChild(document.createElement("p")).textContent = line;
  return box;
}
