import { type AuthLevel, machines, serializeChart } from '../engine.js';

export const levels: readonly AuthLevel[] = [0, 1, 2, 3, 4];

export const levelNames = ['None', 'Password', 'App', 'Device', 'Selfie'] as const;

const definitions = machines.map((machine) => serializeChart(machine.root));

/** Returns a level's chart from the engine that is bundled with this page. A live attempt carries its own chart. */
export const getBundledDefinition = (level: AuthLevel) => definitions[level] as (typeof definitions)[number];
