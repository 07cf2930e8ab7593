import type { StatusRecord } from '../requests/status-record.js';

type HeaderValues = Readonly<Record<string, string>> | Headers;

/** Where the verifier is, and who is calling. */
export interface EnterpriseClientOptions {
  /** Where the verifier is mounted, such as `https://bank.example/stepup`. No redirect is followed. */
  readonly url: string | URL;
  /** The enterprise's credentials. A function is asked before each try, so that it can renew a token. */
  readonly headers?: HeaderValues | (() => HeaderValues | Promise<HeaderValues>) | undefined;
  /** Default: the global one. */
  readonly fetch?: typeof fetch | undefined;
  /** How long one try may take, beyond the wait that it asks for. Default 30,000. */
  readonly timeoutMs?: number | undefined;
  /**
   * The waits between tries, each cut by up to a quarter at random. The default makes 6 tries in about 8 s. A call
   * is tried again after no reply, 408, 429 or 5xx. A `Retry-After` of up to 30 s is obeyed, and a longer one ends
   * the call.
   */
  readonly retryDelaysMs?: readonly number[] | undefined;
}

/** What every call takes. */
export interface CallOptions {
  /** Stops the call, which rejects with the signal's reason. It cancels no request. */
  readonly signal?: AbortSignal | undefined;
}

/** What `request` takes. */
export interface RequestCallOptions extends CallOptions {
  /**
   * Default: a random one. With your own, such as the payment's id, a repeat is safe after a crash too. A refused
   * request does not use up its key. The spacing and the order of keys in a repeated body do not matter.
   */
  readonly idempotencyKey?: string | undefined;
}

/** The body of `generateRVN.htm`. */
export interface RequestBody {
  /** Your own reference. It need not be unique. */
  readonly msg_id: string;
  /** The enterprise whose credentials are in `headers`. */
  readonly enterprise_id: string;
  readonly user_id: string;
  /** Seconds, 15 or more. */
  readonly expires_in: number | string;
  /** The text for the push tray. */
  readonly notification_msg: { readonly subject: string; readonly message: string };
  /** What the person reads and signs, once for each language. `label` holds the buttons' captions. */
  readonly msg: readonly {
    readonly lng: string;
    readonly subject: string;
    readonly message: string;
    readonly label?: Readonly<Record<string, string>> | undefined;
  }[];
  readonly actions: readonly {
    readonly label: string;
    readonly action: string;
    /** 0 to 4. */
    readonly authlevel?: number | string | undefined;
    /** `DeviceLDA` at level 3, and `ServerBiometric` at level 4. At level 2, the name of a method. */
    readonly authenticator?: string | undefined;
    /** Where `validateRequest` puts a method's name. It is sent as `authenticator`. */
    readonly method?: string | undefined;
    /** The person must type the number from the reply. */
    readonly match_number?: boolean | undefined;
  }[];
  readonly callback_url?: string | undefined;
  readonly ds_required?: boolean | undefined;
  /** `userId`, `mobile` or `loginId`. */
  readonly user_type?: string | undefined;
  readonly msg_type?: string | undefined;
  /** Passed on to the app unread. */
  readonly controls?: unknown;
}

/** The reply of `generateRVN.htm`. */
export interface RequestReply {
  readonly response_code: 0;
  /** The request's id, which `status` and `waitFor` take. */
  readonly notification_uuid: string;
  /** Present where an action has `match_number`. Show it to the person: no other reply holds it. */
  readonly match_number?: string;
}

/** The enterprise's routes. Each call rejects with an `EnterpriseError`, and needs no `this`. */
export interface EnterpriseClient {
  /**
   * Asks a person. However often it is tried, they are asked once. Before it relies on a number or an idempotency
   * key, it checks that the verifier supports them, and otherwise rejects as `unsupported`.
   */
  request(body: RequestBody, options?: RequestCallOptions): Promise<RequestReply>;
  /** Reads a request's status record. */
  status(id: string, options?: CallOptions): Promise<StatusRecord>;
  /**
   * Resolves when the request ends in any way, so read `action_response` before you act. Once it has seen the
   * request, it keeps trying through an outage until the request expires.
   */
  waitFor(id: string, options?: CallOptions): Promise<StatusRecord>;
  /** Withdraws a pending request. */
  cancel(id: string, options?: CallOptions): Promise<StatusRecord>;
  /** The signed receipt of an answer, for `verifyReceipt`. */
  receipt(
    id: string,
    options?: CallOptions,
  ): Promise<{ readonly response_code: 0; readonly receipt: string }>;
}
