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
  /**
   * Whether the platform says yes, says no, fails unexpectedly (a throw, a dropped connection), or waits for `finish`.
   *
   * `checkAnswer` must resolve a pass for `passes`. For `refuses`, it must resolve nothing, or a refusal that `submit`
   * may give. For `breaks`, it must resolve nothing or throw. The check cannot see whether it records anything.
   *
   * `waitForChange` must resolve `true` for `passes`. For `refuses` and `breaks`, it must resolve `false` or throw.
   */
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
  /**
   * Makes the platform say that the notification is pending, so that `checkAnswer` must resolve nothing. Without this
   * member, that case is not checked.
   */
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
