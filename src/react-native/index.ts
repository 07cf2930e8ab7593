export { StepUpApprovals } from './step-up-approvals.js';
export { StepUpCamera, type StepUpCameraProps } from './step-up-camera.js';
export type { Colors, Theme, ThemeProps } from './theme.js';
export type { EngineProps, Question, ScreenProps, StepUpApprovalsProps, VerifierProps } from './types.js';
