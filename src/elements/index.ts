import { ApprovalsElement } from './approvals-element.js';
import type * as types from './types.js';

export type { ApprovalsTagProps } from './tag-types.js';
export type { ApprovalsEventMap, ApprovalsProperties, ElementOptions } from './types.js';

// A server has no registry, and a second copy of this package finds the name taken.
const defined = globalThis.customElements?.get('stepup-approvals');
if (!defined) globalThis.customElements?.define('stepup-approvals', ApprovalsElement);

/**
 * The class of `<stepup-approvals>`, the whole approvals screen. Importing this entry defines the tag.
 *
 * @example
 * ```html
 * <stepup-approvals url="/stepup" account="ann"></stepup-approvals>
 * ```
 */
export const StepUpApprovalsElement = (defined ?? ApprovalsElement) as new () => StepUpApprovalsElement;
export type StepUpApprovalsElement = types.StepUpApprovalsElement;
