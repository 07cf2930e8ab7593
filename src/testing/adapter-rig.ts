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

/** How the fake platform under your adapter must act. Toward any other call it passes. */
export interface Situation {
  readonly call: CallName | 'getNotifications' | 'checkAnswer' | 'waitForChange';
  /** Say yes; say no; fail in a way that nobody foresaw (a throw, a dropped connection); or wait for `finish`. */
  readonly platform: 'passes' | 'refuses' | 'breaks' | 'waits';
}

/** Your real adapter on a fake platform, for one situation. */
export interface AdapterRig<Adapter> {
  readonly adapter: Adapter;
  /** Lets a platform that waits say yes. Called after the abort. */
  finish(): void | Promise<void>;
  /** Whether a prompt, camera or request is open. Leave it out only where the platform cannot close one. */
  isHolding?(): boolean;
  /** Makes the platform tell `checkAnswer` that the notification is pending. Without it, that case is not checked. */
  leavePending?(): void | Promise<void>;
  /** Replaces the samples that calls are given, or adds a `number`. */
  readonly argument?: Partial<Omit<AdapterCall, 'signal'>> & {
    readonly password?: string;
    readonly proof?: unknown;
    readonly idempotencyKey?: string;
    readonly version?: string;
  };
}

export type CreateRig<Kind extends keyof AdapterKinds> = (
  situation: Situation,
) => AdapterRig<AdapterKinds[Kind]> | Promise<AdapterRig<AdapterKinds[Kind]>>;
