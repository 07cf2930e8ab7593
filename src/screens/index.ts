export { createApprovals } from './create-approvals.js';
export { loadLanguage } from './languages/load-language.js';
export type { LanguagePack, Text, Texts } from './languages/types.js';
export type { Approvals, ApprovalsOptions, LanguageOptions } from './types.js';
export type {
  ApprovalsView,
  Button,
  CameraView,
  Card,
  Field,
  FieldStyle,
  Notice,
  Page,
  PageName,
  Tone,
} from './view.js';
