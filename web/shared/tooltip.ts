/**
 * Builds a tooltip from text nodes, because ECharts and Leaflet treat a string as HTML. The first line is its title.
 */
export function tooltipElement(lines: readonly string[]): HTMLElement {
  const box = document.createElement("div");
  for (const line of lines) box.appendChild(document.createElement("p")).textContent = line;
  return box;
}
