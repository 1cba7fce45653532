import type uPlot from 'uplot';

/** What differs between the kinds of chart. */
export interface Plan {
  data: uPlot.AlignedData;
  options: Pick<uPlot.Options, 'series' | 'bands' | 'scales' | 'hooks'>;
  xAxis?: uPlot.Axis;
  yAxis?: uPlot.Axis;
  /** The tooltip's lines for a point. */
  describe(index: number): string[];
}

/** For a series whose points uPlot is not to mark. */
export const NO_POINTS = { points: { show: false } };

/** A range for an axis that takes in zero, and a little more than the values. */
export function fromZero(_: uPlot, min: number | null, max: number | null): uPlot.Range.MinMax {
  return [Math.min(0, (min ?? 0) * 1.08), Math.max(0, (max ?? 0) * 1.08) || (min ? 0 : 1)];
}
