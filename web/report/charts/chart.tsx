import type { EChartsOption } from "echarts";
import { BarChart, HeatmapChart, LineChart, LinesChart, ScatterChart } from "echarts/charts";
import { GridSimpleComponent, TooltipComponent, VisualMapContinuousComponent } from "echarts/components";
import { type EChartsType, init, use } from "echarts/core";
import { SVGRenderer } from "echarts/renderers";
import { useLayoutEffect, useRef } from "preact/hooks";

use([BarChart, HeatmapChart, LineChart, LinesChart, ScatterChart, SVGRenderer]);
use([GridSimpleComponent, TooltipComponent, VisualMapContinuousComponent]);

export interface Key {
  readonly name: string;
  readonly colour: string;
}

interface ChartProps {
  /** For those who cannot see it. */
  readonly label: string;
  readonly heightPx: number;
  readonly option: (widthPx: number, heightPx: number) => EChartsOption;
  readonly legend?: readonly Key[];
}

export function Chart({ label, heightPx, option, legend = [] }: ChartProps) {
  const box = useRef<HTMLDivElement>(null);
  const chart = useRef<EChartsType>(null);

  useLayoutEffect(() => {
    chart.current = init(box.current, null, { renderer: "svg" });
    return () => chart.current?.dispose();
  }, []);

  useLayoutEffect(() => {
    const element = box.current!;
    let drawnWidth = 0;
    const draw = () => {
      const { clientWidth: width, clientHeight: height } = element;
      if (width === drawnWidth || width === 0) return;
      drawnWidth = width;
      chart.current!.resize({ width, height });
      chart.current!.setOption({ animation: false, ...option(width, height) }, { notMerge: true });
      // Lets the drawing shrink to the paper in browsers that print without telling the page.
      element.querySelector("svg")?.setAttribute("viewBox", `0 0 ${width} ${height}`);
    };
    draw();
    const resized = new ResizeObserver(draw);
    const printing = matchMedia("print");
    resized.observe(element);
    printing.addEventListener("change", draw);
    return () => {
      resized.disconnect();
      printing.removeEventListener("change", draw);
    };
  }, [option]);

  return (
    <figure>
      {legend.length > 1 && (
        <ul class="legend">
          {legend.map(({ name, colour }) => (
            <li key={name} style={{ "--colour": colour }}>
              {name}
            </li>
          ))}
        </ul>
      )}
      <div ref={box} class="chart" role="img" aria-label={label} style={{ height: `${heightPx}px` }} />
    </figure>
  );
}
