import { BarChart, LineChart } from "echarts/charts";
import { GridComponent, TooltipComponent } from "echarts/components";
import { type EChartsCoreOption, type EChartsType, init, use } from "echarts/core";
import { CanvasRenderer } from "echarts/renderers";
import { useEffect, useRef } from "preact/hooks";

use([BarChart, LineChart, GridComponent, TooltipComponent, CanvasRenderer]);

/** `option` is called after the page is styled, so that it can read the theme's colours. */
export function Chart({ label, option, inputs }: { label: string; option(): EChartsCoreOption; inputs: unknown[] }) {
  const element = useRef<HTMLDivElement>(null);
  const chart = useRef<EChartsType>(null);

  useEffect(() => {
    const made = init(element.current);
    const resizes = new ResizeObserver(() => made.resize());
    resizes.observe(element.current!);
    chart.current = made;
    return () => {
      resizes.disconnect();
      made.dispose();
    };
  }, []);
  useEffect(() => chart.current?.setOption(option()), inputs);

  return <div ref={element} class="chart" role="img" aria-label={label} />;
}
