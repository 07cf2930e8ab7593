import { useEffect, useState } from 'preact/hooks';
import type { Attempt } from '../attempts/session.js';
import { type Simulation, simulate } from './simulate.js';

/** Runs a simulation and returns its attempt. Memoize the argument, because each new object starts a new run. */
export function useSimulation(simulation: Simulation | undefined): Attempt | undefined {
  const [attempt, setAttempt] = useState<Attempt>();
  useEffect(() => {
    let isCurrent = true;
    void Promise.resolve(simulation && simulate(simulation)).then((next) => isCurrent && setAttempt(next));
    return () => {
      isCurrent = false;
    };
  }, [simulation]);
  return simulation && attempt?.authlevel === simulation.authlevel ? attempt : undefined;
}
