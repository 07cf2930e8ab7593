import type {
  AdapterCall,
  CustomAdapter,
  DeviceAdapter,
  PasswordAdapter,
  SelfieAdapter,
  ServerAdapter,
} from '../adapters/types.js';
import type { CallName } from './scripted-adapters.js';

/** Each kind of adapter, by its name among the options of `createStepUp`. */
export interface AdapterKinds {
  server: ServerAdapter;
  password: PasswordAdapter;
  custom: CustomAdapter;
  device: DeviceAdapter;
  selfie: SelfieAdapter;
}

/** How the fake platform under your adapter must behave in one check. It lets every other call pass. */
export interface Situation {
  /** The adapter method that is being checked. */
  readonly call: CallName | 'getNotifications' | 'checkAnswer' | 'waitForChange';
  /** Whether it says yes, says no, fails unexpectedly (a throw, a dropped connection), or waits for `finish`. */
  readonly platform: 'passes' | 'refuses' | 'breaks' | 'waits';
}

/** A test fixture for `checkAdapter`: your real adapter on a fake platform, set up for one `Situation`. */
export interface AdapterRig<Adapter> {
  /** The adapter under test. */
  readonly adapter: Adapter;
  /** Makes a waiting platform say yes. It is called after the abort. */
  finish(): void | Promise<void>;
  /** Whether a prompt, camera or request is open. Leave it out only where the platform cannot close one. */
  isHolding?(): boolean;
  /** Makes the platform tell `checkAnswer` that the notification is pending. Without it, that case is not checked. */
  leavePending?(): void | Promise<void>;
  /** Replaces the sample arguments that the calls receive, or adds a `number`. */
  readonly argument?: Partial<Omit<AdapterCall, 'signal'>> & {
    readonly password?: string;
    readonly proof?: unknown;
    readonly idempotencyKey?: string;
    readonly version?: string;
  };
}

/** Builds the fixture for one check of `checkAdapter`. */
export type CreateRig<Kind extends keyof AdapterKinds> = (
  situation: Situation,
) => AdapterRig<AdapterKinds[Kind]> | Promise<AdapterRig<AdapterKinds[Kind]>>;
