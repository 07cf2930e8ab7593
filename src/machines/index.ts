export { machines, type StepUpChart } from './parts/by-level.js';
export { type ChartInputOptions, createChartInput } from './parts/create-chart-input.js';
export { passwordEvent } from './parts/secret.js';
export type { ChartContext, ChartEvent, ChartInput } from './parts/types.js';
