import type { EChartsOption } from "echarts";
import { BarChart, LineChart } from "echarts/charts";
import { GridSimpleComponent, TooltipComponent } from "echarts/components";
import { type EChartsType, init, use } from "echarts/core";
import { SVGRenderer } from "echarts/renderers";
import { useLayoutEffect, useRef } from "preact/hooks";

// SVG can use the page's CSS variables, so a chart follows the theme, and prints, without being drawn again.
use([BarChart, LineChart, GridSimpleComponent, TooltipComponent, SVGRenderer]);

interface ChartProps {
  /** The description for screen readers. */
  readonly label: string;
  readonly heightPx: number;
  /** The chart is drawn again when this function or its width changes. */
  readonly option: (widthPx: number) => EChartsOption;
}

export function Chart({ label, heightPx, option }: ChartProps) {
  const box = useRef<HTMLDivElement>(null);
  const chart = useRef<EChartsType>(null);

  useLayoutEffect(() => {
    chart.current = init(box.current, null, { renderer: "svg" });
    return () => chart.current?.dispose();
  }, []);

  useLayoutEffect(() => {
    const element = box.current;
    if (!element) return;
    let drawnWidth = 0;
    const draw = () => {
      const { clientWidth: width, clientHeight: height } = element;
      if (width === drawnWidth || width === 0) return;
      drawnWidth = width;
      chart.current?.resize({ width, height });
      chart.current?.setOption({ animation: false, ...option(width) }, { notMerge: true });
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

  return <div ref={box} class="chart" role="img" aria-label={label} style={{ height: `${heightPx}px` }} />;
}
