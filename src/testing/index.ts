export type { AdapterKinds, AdapterRig, CreateRig, Situation } from './adapter-rig.js';
export { buildNotification, type NotificationParts, type WireNotification } from './build-notification.js';
export { checkAdapter } from './check-adapter.js';
export type { Coverage, Tally } from './coverage.js';
export { type CreateDriver, createEngineDriver, type Driver, type ReportedOutcome } from './driver.js';
export { generateScenarios } from './generate-scenarios.js';
export { createManualClock, type ManualClock } from './manual-clock.js';
export { checkMethod } from './methods/check-method.js';
export { generateMethodScenarios } from './methods/generate-method-scenarios.js';
export type {
  ActorAddress,
  CheckMethodOptions,
  MethodExamples,
  MethodReport,
  MethodScenario,
  MethodScenarioStep,
} from './methods/types.js';
export { type RunOptions, runScenarios, type ScenarioReport } from './run-scenarios.js';
export type { Scenario, ScenarioSetup, ScenarioStep } from './scenario.js';
export {
  type CallName,
  createScriptedAdapters,
  type ScenarioCall,
  type Script,
  type ScriptedAdapters,
  type ScriptedCall,
  type ScriptedReply,
} from './scripted-adapters.js';
