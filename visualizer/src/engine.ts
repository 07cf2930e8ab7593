// All that the visualizer may use of the engine.

export { chooseDropped } from '../../src/inspect/choose-dropped.js';
export {
  countParts,
  type Definition,
  serializeChart,
  type TransitionDefinition,
} from '../../src/inspect/definition.js';
export { isLoopback } from '../../src/inspect/loopback.js';
export { createTranslator } from '../../src/inspect/translate.js';
export { chartLimits, defaultPort, maxMessageBytes, pingType, presenceType } from '../../src/inspect/wire.js';
export { decode } from '../../src/json/decode.js';
export { parseJson } from '../../src/json/parse-json.js';
export { machines } from '../../src/machines/parts/by-level.js';
export { describe, describePath, type Path } from '../../src/protocol/describe.js';
export { displayText } from '../../src/protocol/display-text.js';
export type { AuthLevel } from '../../src/protocol/levels.js';
export { limits } from '../../src/protocol/limits.js';
export { exploreChart, type Vertex } from '../../src/testing/chart-graph.js';
export { createEngineDriver } from '../../src/testing/driver.js';
export { generateScenarios } from '../../src/testing/generate-scenarios.js';
export {
  describeStep,
  type Scenario,
  type ScenarioSetup,
  type ScenarioStep,
} from '../../src/testing/scenario.js';
export { createScenarioEnvironment } from '../../src/testing/scenario-environment.js';
export type { ScenarioCall } from '../../src/testing/scripted-adapters.js';
