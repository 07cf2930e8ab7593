// Tells TypeScript about the tag, in the DOM and in each framework's templates. None of the frameworks is imported.
import type { ApprovalsEventMap, ApprovalsProperties, StepUpApprovalsElement } from './types.js';

type Listeners = {
  [Name in keyof ApprovalsEventMap as `on${Name}`]?: ((event: ApprovalsEventMap[Name]) => void) | undefined;
};

/** What the tag takes in React 19 and Svelte 5. */
export interface ApprovalsTagProps extends ApprovalsProperties, Listeners {
  [otherAttribute: string]: unknown;
}

declare global {
  interface HTMLElementTagNameMap {
    'stepup-approvals': StepUpApprovalsElement;
  }
  interface GlobalEventHandlersEventMap extends ApprovalsEventMap {}
  namespace svelteHTML {
    interface IntrinsicElements {
      'stepup-approvals': ApprovalsTagProps;
    }
  }
}

// biome-ignore lint/suspicious/noTsIgnore: whether this is an error depends on what is installed.
// @ts-ignore React's types need not be installed.
declare module 'react' {
  namespace JSX {
    interface IntrinsicElements {
      'stepup-approvals': ApprovalsTagProps;
    }
  }
}

// biome-ignore lint/suspicious/noTsIgnore: whether this is an error depends on what is installed.
// @ts-ignore Vue need not be installed.
declare module 'vue' {
  interface GlobalComponents {
    'stepup-approvals': new () => StepUpApprovalsElement & {
      $props: ApprovalsProperties & {
        onStepupOutcome?: Listeners['onstepup-outcome'];
        onStepupError?: Listeners['onstepup-error'];
        onStepupQuestion?: Listeners['onstepup-question'];
      };
    };
  }
}
