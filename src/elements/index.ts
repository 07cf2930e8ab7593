import { ApprovalsElement } from './approvals-element.js';

export type {
  ApprovalsEventMap,
  ApprovalsProperties,
  ApprovalsTagProps,
  ElementOptions,
  StepUpApprovalsElement,
} from './types.js';

// A server has no registry, and a second copy of this package finds the name taken.
if (globalThis.customElements && !customElements.get('stepup-approvals'))
  customElements.define('stepup-approvals', ApprovalsElement);
