/** The chart and map libraries take a string for HTML, so a tooltip is built from text nodes. The first line is its title. */
export function tooltipElement(lines: readonly string[]): HTMLElement {
  const box = document.createElement("div");
  for (const line of lines) box.appendChild(document.createElement("p")).textContent = line;
  return box;
}
