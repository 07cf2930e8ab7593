import { type AuthLevel, definitionOf, machines } from '../engine.js';

export const levels: readonly AuthLevel[] = [0, 1, 2, 3, 4];

export const levelNames = ['None', 'Password', 'App', 'Device', 'Selfie'] as const;

const definitions = machines.map((machine) => definitionOf(machine.root));

/** The chart that the engine beside this page runs. A live attempt brings its own. */
export const definitionAt = (level: AuthLevel) => definitions[level] as (typeof definitions)[number];
